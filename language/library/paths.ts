// File paths as text, in POSIX or Windows form. A path keeps the separator that it came with.

const isWindowsPath = (path: string): boolean => /^([a-zA-Z]:[\\/]|\\\\)/.test(path);

function lastSeparator(path: string): number {
  return Math.max(path.lastIndexOf('/'), isWindowsPath(path) ? path.lastIndexOf('\\') : -1);
}

export function joinPath(folder: string, ...names: string[]): string {
  const separator = isWindowsPath(folder) && folder.includes('\\') ? '\\' : '/';
  return names.reduce(
    (path, name) => (lastSeparator(path) === path.length - 1 && path ? path : path + separator) + name,
    folder,
  );
}

/** The folder of a root is the root itself. */
export function folderOf(path: string): string {
  const at = lastSeparator(path);
  const isRoot = at === 0 || (at === 2 && isWindowsPath(path));
  return at < 0 ? '' : path.slice(0, isRoot ? at + 1 : at);
}

export function nameOf(path: string): string {
  return path.slice(lastSeparator(path) + 1);
}

/** Whether `path` is `folder` or lies in it. */
export function isInside(path: string, folder: string): boolean {
  if (!path.startsWith(folder)) return false;
  return path.length === folder.length || /[\\/]/.test(path[folder.length]) || /[\\/]$/.test(folder);
}

export function percentDecoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

export function pathOfFileUri(uri: string): string | undefined {
  const match = /^file:(?:\/\/([^/]*))?(\/.*)$/i.exec(uri);
  if (!match) return undefined;
  const [host, path] = [match[1] ?? '', percentDecoded(match[2])];
  if (/^[a-z]:$/i.test(host)) return (host + path).replaceAll('/', '\\');
  if (host !== '' && host !== 'localhost') return `//${host}${path}`.replaceAll('/', '\\');
  return /^\/[a-z]:\//i.test(path) ? path.slice(1).replaceAll('/', '\\') : path;
}
