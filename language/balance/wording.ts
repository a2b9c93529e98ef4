// Counts and lists in messages.

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** `'a', 'b' and 3 more` */
export function listed(names: readonly string[], most = 4): string {
  const parts = names.slice(0, names.length > most + 1 ? most : undefined).map((name) => `'${name}'`);
  if (parts.length < names.length) parts.push(`${names.length - parts.length} more`);
  return parts.length > 1 ? `${parts.slice(0, -1).join(', ')} and ${parts.at(-1)}` : parts.join('');
}

export function describeCounts({ equations, unknowns }: { equations: number; unknowns: number }): string {
  return `${counted(equations, 'equation')}, ${counted(unknowns, 'unknown')}`;
}
