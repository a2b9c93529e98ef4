// Keywords, and templates for whole sentences.
import { CompletionItemKind, InsertTextFormat, type CompletionItem } from 'vscode-languageserver';
import { promisedName } from '../../../language/library/placement';
import type { Cursor } from '../names/cursor';
import type { Source } from '../source';
import { Rank, type ItemList } from './items';

export const EXPRESSION_KEYWORDS = 'true false if then elseif else and or not in loop end'.split(' ');
export const DECLARATION_KEYWORDS = (
  'parameter constant discrete input output flow stream inner outer final replaceable redeclare extends import partial ' +
  'encapsulated expandable operator pure impure model block record connector package function type class'
).split(' ');

const SECTIONS = [
  'equation',
  'algorithm',
  'initial equation',
  'initial algorithm',
  'public',
  'protected',
  'annotation',
  'end',
];

const classSnippets = (name: string): Record<string, string> => ({
  model: `model \${1:${name}}\n\t$0\nequation\n\t\nend $1;`,
  block: `block \${1:${name}}\n\t$0\nequation\n\t\nend $1;`,
  package: `package \${1:${name}}\n\t$0\nend $1;`,
  record: `record \${1:${name}}\n\t$0\nend $1;`,
  connector: `connector \${1:${name}}\n\tReal \${2:potential};\n\tflow Real \${3:current};\nend $1;`,
  function: `function \${1:${name}}\n\tinput Real \${2:u};\n\toutput Real \${3:y};\nalgorithm\n\t$3 := $0;\nend $1;`,
  type: `type \${1:${name}} = Real(unit = "$2");`,
  enumeration: `type \${1:${name}} = enumeration(\${2:first}, \${3:second});`,
});

const CONTROL = {
  if: 'if ${1:condition} then\n\t$2\nelse\n\t$0\nend if;',
  for: 'for ${1:i} in ${2:1:n} loop\n\t$0\nend for;',
  when: 'when ${1:condition} then\n\t$0\nend when;',
  assert: 'assert(${1:condition}, "${2:message}");',
};
const EXPERIMENT = { experiment: 'annotation(experiment(StopTime = ${1:10}));' };

function snippetsFor({ file }: Source, section: Cursor['section']): Record<string, string> {
  switch (section) {
    case 'file':
      return classSnippets(/^[A-Za-z_]\w*$/.exec(promisedName(file))?.[0] ?? 'Name');
    case 'elements':
      return {
        ...classSnippets('Name'),
        parameter: 'parameter ${1:Real} ${2:name} = ${3:1} "${4:Description}";',
        ...EXPERIMENT,
      };
    case 'equation':
      return { ...CONTROL, connect: 'connect($1, $2);', ...EXPERIMENT };
    case 'algorithm':
      return { ...CONTROL, while: 'while ${1:condition} loop\n\t$0\nend while;' };
  }
}

export function addKeywords(list: ItemList, keywords: readonly string[]): void {
  for (const label of keywords) list.add({ label, kind: CompletionItemKind.Keyword }, Rank.keyword);
}

/** For the start of a sentence. */
export function addSnippets(list: ItemList, source: Source, { section }: Cursor): void {
  for (const [label, insertText] of Object.entries(snippetsFor(source, section))) {
    list.add(
      { label, insertText, kind: CompletionItemKind.Snippet, insertTextFormat: InsertTextFormat.Snippet },
      Rank.keyword,
    );
  }
  addKeywords(list, section === 'file' ? ['within'] : SECTIONS);
  if (section === 'equation' || section === 'algorithm') addKeywords(list, ['elsewhen']);
  if (section === 'algorithm') addKeywords(list, ['break', 'return']);
}

/** For an editor that knows no snippets: templates are left out, and other items insert their label. */
export function withoutSnippets(items: readonly CompletionItem[]): CompletionItem[] {
  return items
    .filter(({ kind }) => kind !== CompletionItemKind.Snippet)
    .map(({ insertText, insertTextFormat, ...item }) => item);
}
