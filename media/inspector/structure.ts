// The incidence matrix, to scroll, zoom and click.
import { counted } from '../../server/protocol/format-number';
import type { EquationStructure, Location } from '../../server/protocol/lsp';
import { iconButton } from '../controls/toolkit';
import { element, fill, type Child } from '../dom';
import {
  COLORS,
  IncidencePainter,
  kindOfColumn,
  kindOfRow,
  LABEL_FONT_SIZE,
  type Cell,
  type Viewport,
} from './incidence-painter';

const READABLE_CELL = 16;
const SMALLEST_LABELLED_CELL = 10;
const MEANINGS: Record<keyof typeof COLORS, string> = {
  solved: 'solved for',
  state: 'state',
  derivative: 'derivative',
  iteration: 'iteration variable',
  differentiated: 'differentiated equation',
  loop: 'algebraic loop',
  overdetermined: 'overdetermined',
  underdetermined: 'underdetermined',
};
const MOVES: Readonly<Record<string, [number, number]>> = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
};

function legendOf({ rows, columns, loops }: EquationStructure): HTMLElement {
  const present = new Set(['solved', loops.length > 0 && 'loop', ...rows.map(kindOfRow), ...columns.map(kindOfColumn)]);
  const keys = Object.entries(COLORS).filter(([kind]) => present.has(kind));
  const views = keys.map(([kind, color]) => {
    const square = element('span.square');
    square.style.background = `var(--${color})`;
    return element('span.row', {}, square, MEANINGS[kind as keyof typeof COLORS]);
  });
  return element('div.keys.muted', {}, ...views);
}

function summaryOf({ rows, columns, loops }: EquationStructure): string {
  const largest = loops.reduce((size, loop) => Math.max(size, loop.size), 0);
  const aboutLoops = counted(loops.length, 'loop') + (loops.length > 0 ? `, the largest of ${largest}` : '');
  const states = columns.filter(({ role }) => role === 'state').length;
  const faults = [...rows, ...columns].some(({ fault }) => fault);
  if (faults)
    return `${counted(rows.length, 'equation')} for ${counted(columns.length, 'unknown')}. The coloured part cannot be solved.`;
  return `${counted(rows.length, 'equation')} after simplification, ${counted(states, 'state')}, ${aboutLoops}`;
}

export class StructureView {
  readonly element: HTMLElement;
  private structure: EquationStructure = { name: '', rows: [], columns: [], loops: [] };
  private cellSize = READABLE_CELL;
  private longest = { row: 0, column: 0 };
  private selected?: Cell;
  private readonly heading = element('div.grow');
  private readonly canvas = element<HTMLCanvasElement>('canvas');
  private readonly extent = element('div', {}, this.canvas);
  private readonly caption = element('div.caption', { role: 'status' });
  private readonly scroller = element(
    'div.matrix',
    {
      tabindex: 0,
      role: 'application',
      'aria-label': 'Incidence matrix. Arrows move, Enter goes to the equation, and Shift+Enter to the variable.',
      onscroll: () => this.paint(),
      onpointermove: (event: PointerEvent) => this.select(this.cellAt(event)),
      onclick: (event: MouseEvent) => this.open(this.cellAt(event), event.shiftKey),
      onkeydown: (event: KeyboardEvent) => this.onKey(event),
    },
    this.extent,
  );

  constructor(private readonly reveal: (location: Location) => void) {
    const { scroller } = this;
    const fitting = (): number =>
      Math.min(
        scroller.clientWidth / (this.structure.columns.length + 1),
        scroller.clientHeight / (this.structure.rows.length + 1),
      );
    const buttons = [
      iconButton('subtract', 'Zoom out', () => this.zoom(Math.max(Math.min(fitting(), 4), this.cellSize / 1.5))),
      iconButton('add', 'Zoom in', () => this.zoom(Math.min(1.5 * READABLE_CELL, 1.5 * this.cellSize))),
      iconButton('fit', 'Show all', () => this.zoom(Math.min(fitting(), SMALLEST_LABELLED_CELL - 1))),
    ];
    this.element = element(
      'main.structure',
      {},
      element('header.row', {}, this.heading, ...buttons),
      scroller,
      this.caption,
    );
    new ResizeObserver(() => this.paint()).observe(scroller);
  }

  show(structure: EquationStructure): void {
    const longestOf = (entries: readonly { label: string }[]): number =>
      entries.reduce((most, { label }) => Math.max(most, label.length), 0);
    this.structure = structure;
    this.longest = { row: longestOf(structure.rows), column: longestOf(structure.columns) };
    fill(
      this.heading,
      element('h1', {}, structure.name),
      element('div.muted', {}, summaryOf(structure)),
      legendOf(structure),
    );
    this.select(undefined);
  }

  paint(): void {
    const { canvas, structure, viewport } = this;
    this.extent.style.width = `${viewport.left + structure.columns.length * this.cellSize + 1}px`;
    this.extent.style.height = `${viewport.top + structure.rows.length * this.cellSize + 1}px`;
    const [width, height] = [
      Math.min(viewport.width, this.extent.offsetWidth),
      Math.min(viewport.height, this.extent.offsetHeight),
    ];
    Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
    Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    const context = canvas.getContext('2d')!;
    context.scale(devicePixelRatio, devicePixelRatio);
    new IncidencePainter(context, structure, viewport).paint(this.selected);
  }

  private get viewport(): Viewport {
    const { clientWidth: width, clientHeight: height, scrollLeft, scrollTop } = this.scroller;
    const roomFor = (letters: number, most: number): number =>
      this.cellSize < SMALLEST_LABELLED_CELL ? 0 : Math.round(Math.min(most, 16 + 0.6 * LABEL_FONT_SIZE * letters));
    const [left, top] = [roomFor(this.longest.row, 0.45 * width), roomFor(this.longest.column, 0.25 * height)];
    return { width, height, scrollLeft, scrollTop, cellSize: this.cellSize, left, top };
  }

  private zoom(cellSize: number): void {
    const { scrollLeft, scrollTop } = this.scroller;
    const ratio = cellSize / this.cellSize;
    this.cellSize = cellSize;
    this.paint();
    this.scroller.scrollTo(scrollLeft * ratio, scrollTop * ratio);
  }

  private cellAt({ clientX, clientY }: MouseEvent): Cell {
    const { left, top, scrollLeft, scrollTop, cellSize } = this.viewport;
    const box = this.scroller.getBoundingClientRect();
    const positionOf = (offset: number, scroll: number, count: number): number =>
      offset < 0 || offset + scroll >= count * cellSize ? -1 : Math.floor((offset + scroll) / cellSize);
    return {
      row: positionOf(clientY - box.top - top, scrollTop, this.structure.rows.length),
      column: positionOf(clientX - box.left - left, scrollLeft, this.structure.columns.length),
    };
  }

  private select(cell: Cell | undefined): void {
    const [row, column] = [this.structure.rows[cell?.row ?? -1], this.structure.columns[cell?.column ?? -1]];
    const line = (title: string, label: string, kind?: keyof typeof COLORS): Child =>
      element('div.clipped', {}, element('span.muted', {}, `${title}${kind ? ` (${MEANINGS[kind]})` : ''}: `), label);
    this.selected = cell;
    fill(
      this.caption,
      row && line('Equation', row.label, kindOfRow(row)),
      column && line('Variable', column.label, kindOfColumn(column)),
      !row &&
        !column &&
        element('div.muted', {}, 'Click a row to go to its equation, or a name at the top to go to its declaration.'),
    );
    this.paint();
  }

  private open({ row, column }: Cell, prefersVariable: boolean): void {
    const places = [this.structure.rows[row]?.location, this.structure.columns[column]?.location];
    const location = prefersVariable ? places[1] : (places[0] ?? places[1]);
    if (location) this.reveal(location);
  }

  private onKey(event: KeyboardEvent): void {
    if (event.key === 'Enter' && this.selected) this.open(this.selected, event.shiftKey);
    const move = MOVES[event.key];
    if (!move) return;
    event.preventDefault();
    const within = (position: number, count: number): number => Math.max(0, Math.min(count - 1, position));
    const row = within((this.selected?.row ?? -1) + move[0], this.structure.rows.length);
    const column = within((this.selected?.column ?? -1) + move[1], this.structure.columns.length);
    const { width, height, left, top, scrollLeft, scrollTop, cellSize } = this.viewport;
    const scrolled = (now: number, position: number, room: number): number =>
      Math.min(position * cellSize, Math.max(now, (position + 1) * cellSize - room));
    this.scroller.scrollTo(scrolled(scrollLeft, column, width - left), scrolled(scrollTop, row, height - top));
    this.select({ row, column });
  }
}
