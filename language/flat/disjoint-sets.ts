/** Union-find over the numbers below `size`. */
export class DisjointSets {
  /** A parent, or for a representative the negated size of its set. */
  private readonly links: Int32Array;

  constructor(size: number) {
    this.links = new Int32Array(size).fill(-1);
  }

  find(member: number): number {
    const { links } = this;
    while (links[member] >= 0) {
      const parent = links[member];
      if (links[parent] >= 0) links[member] = links[parent];
      member = parent;
    }
    return member;
  }

  /** False if they were in one set already. */
  join(a: number, b: number): boolean {
    let larger = this.find(a);
    let smaller = this.find(b);
    if (larger === smaller) return false;
    if (this.links[larger] > this.links[smaller]) [larger, smaller] = [smaller, larger];
    this.links[larger] += this.links[smaller];
    this.links[smaller] = larger;
    return true;
  }

  isAlone(member: number): boolean {
    return this.links[member] === -1;
  }
}
