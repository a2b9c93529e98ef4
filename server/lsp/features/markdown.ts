// Markdown for hovers. Text from a model stays text: it can make no link, image or HTML of its own.
import { parseTag } from 'xss';

export function escapeMarkdown(text: string): string {
  return text.replace(/[\\`*_{}[\]()#+\-!|<>~&@=$]|:(?=\S)|(?<=www|^\s*\d+)\./gim, '\\$&');
}

export function codeBlock(code: string, language = 'modelica'): string {
  const longest = Math.max(2, ...Array.from(code.matchAll(/`+/g), ([run]) => run.length));
  const fence = '`'.repeat(longest + 1);
  return `${fence}${language}\n${code}\n${fence}`;
}

export const isHtml = (documentation: string): boolean => /^\s*<html[\s>]/i.test(documentation);

const ENTITIES = new Map(Object.entries({ lt: '<', gt: '>', amp: '&', quot: '"', apos: "'", nbsp: ' ' }));
const INLINE_MARKS = new Map(Object.entries({ b: '**', strong: '**', i: '*', em: '*', var: '*' }));
const BLOCK_TAGS = /^(p|div|br|hr|h[1-6]|ul|ol|li|dl|dt|dd|table|tr|pre|blockquote)$/;
const HIDDEN_TAGS = /^(script|style|head)$/;

const decodeEntities = (text: string): string =>
  text.replace(/&(\w+);/g, (entity, name: string) => ENTITIES.get(name) ?? entity);

/** Keeps paragraphs, headings, lists, code and emphasis. It ends after the block that passes `length`. */
export function documentationAsMarkdown(documentation: string, length: number): string {
  if (!isHtml(documentation)) return escapeMarkdown(documentation.slice(0, length));
  const writer = new MarkdownWriter();
  const onTag = (_from: number, _at: number, tag: string, _html: string, isClosing: boolean): string => {
    writer.tag(tag, isClosing);
    return '';
  };
  parseTag(documentation.slice(0, 10 * length).replace(/<!--[^]*?-->/g, ''), onTag, (text) => (writer.text(text), ''));
  writer.tag('p', true);
  let total = 0;
  const kept = writer.blocks.filter((block) => (total += block.length) - block.length < length);
  return [...kept, ...(kept.length < writer.blocks.length ? ['…'] : [])].join('\n\n');
}

class MarkdownWriter {
  readonly blocks: string[] = [];
  private current = '';
  private prefix = '';
  private mark = '';
  private isCode = false;
  private isHidden = false;

  text(html: string): void {
    if (this.isHidden) return;
    const text = decodeEntities(html);
    if (this.isCode) this.current += text;
    else {
      // Markdown shows other entities, such as that of a Greek letter, by itself.
      const escaped = escapeMarkdown(text.replace(/\s+/g, ' ')).replace(/\\&(?:\\(#))?(\w+;)/g, '&$1$2');
      this.current += escaped.replace(/\S(.*\S)?/, (words) => this.mark + words + this.mark);
    }
  }

  tag(name: string, isClosing: boolean): void {
    if (HIDDEN_TAGS.test(name)) this.isHidden = !isClosing;
    else if (INLINE_MARKS.has(name)) this.mark = isClosing ? '' : INLINE_MARKS.get(name)!;
    else if (name === 'td' || name === 'th') this.current += ' ';
    else if (BLOCK_TAGS.test(name) && (!this.isCode || name === 'pre')) {
      this.endBlock();
      this.isCode = name === 'pre' && !isClosing;
      if (name === 'li') this.prefix = isClosing ? '' : '- ';
      if (/^h\d/.test(name)) this.mark = isClosing ? '' : '**';
    }
  }

  private endBlock(): void {
    const { current } = this;
    this.current = '';
    if (current.trim() === '') return;
    this.blocks.push(
      this.isCode
        ? codeBlock(current.replace(/^\n+/, '').trimEnd(), 'text')
        : this.prefix + current.trim().replace(/ +/g, ' '),
    );
    this.prefix = '';
  }
}
