/** A notification turns `[text](target)` into a link, which may run a command. Names from a model must not. */
export function asNotice(text: string): string {
  return text.replaceAll('](', '] (');
}
