/** A growing buffer with the number formats of the WebAssembly binary format. */
export class ByteWriter {
  length = 0;
  private buffer = new Uint8Array(1024);
  private view = new DataView(this.buffer.buffer);

  private reserve(count: number): void {
    if (this.length + count <= this.buffer.length) return;
    const larger = new Uint8Array(2 * (this.length + count));
    larger.set(this.buffer);
    this.buffer = larger;
    this.view = new DataView(larger.buffer);
  }

  byte(value: number): void {
    if (this.length === this.buffer.length) this.reserve(1);
    this.buffer[this.length++] = value;
  }

  bytes(values: ArrayLike<number>): void {
    this.reserve(values.length);
    this.buffer.set(values, this.length);
    this.length += values.length;
  }

  unsigned(value: number): void {
    for (; value > 0x7f; value >>>= 7) this.byte((value & 0x7f) | 0x80);
    this.byte(value);
  }

  signed(value: number): void {
    for (; value > 0x3f || value < -0x40; value >>= 7) this.byte((value & 0x7f) | 0x80);
    this.byte(value & 0x7f);
  }

  float(value: number): void {
    this.reserve(8);
    this.view.setFloat64(this.length, value, true);
    this.length += 8;
  }

  /** Leaves room for an unsigned number below 2^28 that is not known yet, and gives its position for `patch`. */
  placeholder(): number {
    this.reserve(4);
    return (this.length += 4) - 4;
  }

  patch(position: number, value: number): void {
    for (let i = 0; i < 4; i++) this.buffer[position + i] = ((value >>> (7 * i)) & 0x7f) | (i < 3 ? 0x80 : 0);
  }

  /** Writes what `write` writes, after its length in bytes. */
  sized(write: () => void): void {
    const position = this.placeholder();
    write();
    this.patch(position, this.length - position - 4);
  }

  list<T>(items: readonly T[], write: (item: T) => void): void {
    this.unsigned(items.length);
    for (const item of items) write(item);
  }

  name(text: string): void {
    const encoded = new TextEncoder().encode(text);
    this.unsigned(encoded.length);
    this.bytes(encoded);
  }

  /** Valid until the next write. */
  contents(): Uint8Array<ArrayBuffer> {
    return this.buffer.subarray(0, this.length);
  }
}
