// Makes the HTML of a Documentation annotation safe to show, with its links and images working.
import { realpathSync } from 'node:fs';
import { escapeAttrValue, escapeHtml, FilterXSS, friendlyAttrValue, getDefaultWhiteList } from 'xss';
import { isInside } from '../../../language/library/paths';
import { nodeFileSystem } from '../../project/node-file-system';
import { isHtml } from './markdown';

const MAX_IMAGE_SIZE = 8 * 1024 * 1024;
const IMAGE_TYPES = new Map(
  Object.entries({ png: 'png', jpg: 'jpeg', jpeg: 'jpeg', gif: 'gif', svg: 'svg+xml', webp: 'webp', bmp: 'bmp' }),
);

export interface Resources {
  resolveUri(uri: string): string | undefined;
  /** Images elsewhere are not shown: documentation must not reveal the reader's other files. */
  readonly readableFolders: readonly string[];
}

function realPath(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return path;
  }
}

function imageAt(uri: string, { resolveUri, readableFolders }: Resources): string {
  if (/^data:image\/(png|jpeg|gif|webp);base64,[\w+/=\s]*$/i.test(uri)) return uri;
  const path = realPath(resolveUri(uri) ?? '');
  const type = IMAGE_TYPES.get(path.slice(path.lastIndexOf('.') + 1).toLowerCase());
  const isReadable = type !== undefined && readableFolders.some((folder) => isInside(path, realPath(folder)));
  const bytes = isReadable ? nodeFileSystem.readFile(path) : undefined;
  return bytes && bytes.length <= MAX_IMAGE_SIZE
    ? `data:image/${type};base64,${Buffer.from(bytes).toString('base64')}`
    : '';
}

/** A link to a library's other files, such as a PDF, is shown as text. */
function linkTo(href: string): string {
  const toClass = /^modelica:\/\/\/?([^/#]+)\/?(#.*)?$/i.exec(href);
  if (toClass) return `modelica://${toClass[1]}${toClass[2] ?? ''}`;
  return /^(#|https?:\/\/|mailto:)/i.test(href) ? href : '';
}

function allowedTags(): Record<string, string[]> {
  const { audio, video, area, ...tags } = getDefaultWhiteList();
  const withAnchors = Object.entries(tags).map(([tag, attributes = []]) => [tag, [...attributes, 'id']]);
  return { ...Object.fromEntries(withAnchors), a: ['href', 'name', 'id', 'title'], var: [], samp: [] };
}

/** Documentation that does not start with `<html>` is plain text (specification 18.2). */
export function sanitizedHtml(documentation: string, resources: Resources): string {
  if (!isHtml(documentation)) return `<pre>${escapeHtml(documentation.replaceAll('&', '&amp;'))}</pre>`;
  return new FilterXSS({
    allowList: allowedTags(),
    stripIgnoreTag: true,
    stripIgnoreTagBody: ['script', 'style', 'head', 'iframe', 'object'],
    onTagAttr(tag, name, value, isAllowed) {
      if (!isAllowed || (name !== 'href' && name !== 'src')) return undefined;
      const uri = friendlyAttrValue(value).replaceAll('&amp;', '&');
      const target = tag === 'img' ? imageAt(uri, resources) : linkTo(uri);
      return target && `${name}="${escapeAttrValue(target.replaceAll('&', '&amp;'))}"`;
    },
  }).process(documentation);
}
