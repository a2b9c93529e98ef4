// The page that "Show Documentation" shows for a class.
import type { ComponentNode } from '../../../language/instance/component-node';
import type { ClassScope } from '../../../language/instance/environment';
import { attempt, attributesOfComponent } from '../../../language/instance/navigation';
import { folderOf } from '../../../language/library/paths';
import { printName, printSubscripts } from '../../../language/syntax/print';
import type { Documentation } from '../../protocol/lsp';
import { defaultOf, descriptionOf, documentationOf, inputsOf, outputsOf, publicComponentsOf } from '../names/describe';
import { basesOf } from '../names/subtypes';
import { classOf, literalsOf } from '../names/targets';
import { withinDeadline } from '../names/values';
import { uriOfFile } from '../source';
import type { Workspace } from '../workspace';
import { childrenOf } from './library-tree';
import { sanitizedHtml, type Resources } from './sanitize';

const escape = (text = ''): string => text.replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);

function link(scope: ClassScope, label = scope.qualifiedName): string {
  const href = `modelica://${encodeURIComponent(scope.qualifiedName)}`;
  return scope.definition.range.file ? `<a href="${escape(href)}">${escape(label)}</a>` : escape(label);
}

/** Cells are HTML. Columns without content are left out. */
function table(title: string, headings: readonly string[], rows: readonly string[][]): string {
  if (rows.length === 0) return '';
  const isUsed = (_: string, column: number): boolean => rows.some((cells) => cells[column] !== '');
  const row = (tag: string, cells: readonly string[]): string =>
    `<tr>${cells
      .filter(isUsed)
      .map((cell) => `<${tag}>${cell}</${tag}>`)
      .join('')}</tr>`;
  return `<h2>${title}</h2>\n<table>\n${[row('th', headings), ...rows.map((cells) => row('td', cells))].join('\n')}\n</table>`;
}

function componentTable(title: string, components: readonly ComponentNode[]): string {
  const rows = components.map((component) => {
    const { type, dimensions } = component.declaration;
    const scope = classOf(component);
    return [
      escape(component.name + printSubscripts(dimensions)),
      scope ? link(scope, scope.name) : escape(printName(type)),
      escape(defaultOf(component)),
      escape(withinDeadline(component.environment, () => attributesOfComponent(component))?.unit),
      escape(descriptionOf(component)),
    ];
  });
  return table(title, ['Name', 'Type', 'Default', 'Unit', 'Description'], rows);
}

function componentTables(scope: ClassScope): string[] {
  if (scope.isFunction) return [componentTable('Inputs', inputsOf(scope)), componentTable('Outputs', outputsOf(scope))];
  const components = publicComponentsOf(scope);
  if (/(record|connector)$/.test(scope.restriction)) return [componentTable('Contents', components)];
  const having = (variability: string): ComponentNode[] =>
    components.filter((each) => each.variability === variability);
  return [
    componentTable(
      'Parameters',
      having('parameter').filter(({ isFinal }) => !isFinal),
    ),
    componentTable(
      'Connectors',
      components.filter((each) => classOf(each)?.restriction.endsWith('connector')),
    ),
    componentTable('Constants', having('constant')),
  ];
}

export function documentationPage(workspace: Workspace, scope: ClassScope): Documentation {
  const { definition, qualifiedName, environment } = scope;
  const outer: ClassScope[] = [];
  for (let frame = scope.enclosing; frame?.scope.enclosing; frame = frame.scope.enclosing) outer.unshift(frame.scope);
  const resources: Resources = {
    resolveUri: (uri) => environment.libraries.resolveUri(uri),
    readableFolders: [
      ...workspace.folders,
      ...workspace.project.libraryPath,
      folderOf((outer[0] ?? scope).definition.range.file),
    ],
  };
  const section = (title: string, part: string): string => {
    const text = documentationOf(definition, part) ?? attempt(() => documentationOf(scope.long.definition, part));
    return text ? `${title && `<h2>${title}</h2>\n`}<div>${sanitizedHtml(text, resources)}</div>` : '';
  };
  const bases = basesOf(scope);
  const description = descriptionOf(scope);
  const parts = [
    outer.length > 0 ? `<p>${outer.map((each) => link(each, each.name)).join(' › ')}</p>` : '',
    `<h1>${escape(`${definition.isPartial ? 'partial ' : ''}${definition.restriction} ${definition.name}`)}</h1>`,
    description ? `<p><em>${escape(description)}</em></p>` : '',
    section('', 'info'),
    bases.length > 0 ? `<p>Extends ${bases.map((base) => link(base)).join(', ')}.</p>` : '',
    ...componentTables(scope),
    table(
      'Values',
      ['Name', 'Description'],
      literalsOf(scope).map(({ literal }) => [escape(literal.name), escape(literal.description)]),
    ),
    table(
      'Classes',
      ['Name', 'Description'],
      childrenOf(scope).map((child) => [link(child, child.name), escape(descriptionOf(child))]),
    ),
    section('Revisions', 'revisions'),
  ];
  return { name: qualifiedName, uri: uriOfFile(definition.range.file), html: parts.filter(Boolean).join('\n') };
}
