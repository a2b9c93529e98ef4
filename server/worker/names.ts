/** `a.b[1].'c.d'` gives `a`, `b[1]` and `'c.d'`. */
export function splitName(name: string): string[] {
  if (!name.includes("'")) return name.includes('[') ? name.split(/\.(?![^[]*\])/) : name.split('.');
  return name.match(/(?:'(?:\\.|[^'\\])*'|\[[^\]]*\]|[^.])+/g) ?? [name];
}

/** `b[1,2]` gives `b`. */
export function withoutSubscripts(part: string): string {
  return part.endsWith(']') ? part.replace(/\[[^[]*\]$/, '') : part;
}
