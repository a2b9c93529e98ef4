// Paints the part of an incidence matrix that is in sight. A canvas copes with many thousands of rows.
import type { EquationStructure, StructureColumn, StructureRow } from '../../server/protocol/lsp';
import { plotTheme, type PlotTheme } from '../plot/theme';

export interface Cell {
  /** -1 among the labels. */
  readonly row: number;
  readonly column: number;
}

export interface Viewport {
  readonly width: number;
  readonly height: number;
  readonly scrollLeft: number;
  readonly scrollTop: number;
  readonly cellSize: number;
  /** The room for labels. */
  readonly left: number;
  readonly top: number;
}

/** Each is a variable of base.css. */
export const COLORS = {
  solved: 'text',
  state: 'series-0',
  derivative: 'series-5',
  iteration: 'series-4',
  differentiated: 'series-2',
  loop: 'series-6',
  overdetermined: 'error',
  underdetermined: 'series-1',
} as const;

type Kind = keyof typeof COLORS;

export const LABEL_FONT_SIZE = 11;
const LABEL_GAP = 6;

export const kindOfRow = ({ fault, isDifferentiated }: StructureRow): Kind | undefined =>
  fault ?? (isDifferentiated ? 'differentiated' : undefined);
export const kindOfColumn = ({ fault, role }: StructureColumn): Kind | undefined => fault ?? role;

export class IncidencePainter {
  private readonly theme: PlotTheme = plotTheme();
  private readonly colors: Record<Kind, string>;
  private readonly rowRange: [number, number];
  private readonly columnRange: [number, number];

  constructor(
    private readonly context: CanvasRenderingContext2D,
    private readonly structure: EquationStructure,
    private readonly view: Viewport,
  ) {
    const style = getComputedStyle(document.body);
    const entries = Object.entries(COLORS).map(([kind, name]) => [kind, style.getPropertyValue(`--${name}`)]);
    this.colors = Object.fromEntries(entries) as Record<Kind, string>;
    const inSight = (scroll: number, room: number, count: number): [number, number] => [
      Math.floor(scroll / view.cellSize),
      Math.min(count, Math.ceil((scroll + room) / view.cellSize)),
    ];
    this.rowRange = inSight(view.scrollTop, view.height - view.top, structure.rows.length);
    this.columnRange = inSight(view.scrollLeft, view.width - view.left, structure.columns.length);
  }

  paint(selected: Cell | undefined): void {
    const { context, view, structure } = this;
    this.clipped(view.left, view.top, () => {
      this.paintBands(selected);
      this.paintEntries();
      context.globalAlpha = 1;
      context.strokeStyle = this.theme.axis;
      context.strokeRect(
        this.x(0) + 0.5,
        this.y(0) + 0.5,
        structure.columns.length * view.cellSize,
        structure.rows.length * view.cellSize,
      );
    });
    if (view.left === 0) return;
    context.font = `${LABEL_FONT_SIZE}px ${this.theme.font}`;
    context.textBaseline = 'middle';
    this.clipped(0, view.top, () => this.paintRowLabels());
    this.clipped(view.left, 0, () => this.paintColumnLabels());
  }

  private x(column: number): number {
    return this.view.left + column * this.view.cellSize - this.view.scrollLeft;
  }

  private y(row: number): number {
    return this.view.top + row * this.view.cellSize - this.view.scrollTop;
  }

  private clipped(left: number, top: number, work: () => void): void {
    const { context, view } = this;
    context.save();
    context.beginPath();
    context.rect(left, top, view.width, view.height);
    context.clip();
    work();
    context.restore();
  }

  private paintBands(selected: Cell | undefined): void {
    const { context, view, colors } = this;
    const { rows, columns, loops } = this.structure;
    const band = (color: string, row: number, column: number, rowCount: number, columnCount: number): void => {
      context.fillStyle = color;
      context.fillRect(this.x(column), this.y(row), columnCount * view.cellSize, rowCount * view.cellSize);
    };
    context.globalAlpha = 0.18;
    for (const { start, size } of loops) band(colors.loop, start, start, size, size);
    for (let row = this.rowRange[0]; row < this.rowRange[1]; row++) {
      if (rows[row].fault) band(colors[rows[row].fault!], row, 0, 1, columns.length);
    }
    for (let column = this.columnRange[0]; column < this.columnRange[1]; column++) {
      if (columns[column].fault) band(colors[columns[column].fault!], 0, column, rows.length, 1);
    }
    if (selected && selected.row >= 0) band(this.theme.axis, selected.row, 0, 1, columns.length);
    if (selected && selected.column >= 0) band(this.theme.axis, 0, selected.column, rows.length, 1);
    context.globalAlpha = 1;
    context.strokeStyle = colors.loop;
    for (const { start, size } of loops)
      context.strokeRect(this.x(start), this.y(start), size * view.cellSize, size * view.cellSize);
  }

  private paintEntries(): void {
    const { context, view } = this;
    const { rows, columns } = this.structure;
    const gap = view.cellSize >= 6 ? view.cellSize / 7 : 0;
    const side = Math.max(1, view.cellSize - 2 * gap);
    for (let row = this.rowRange[0]; row < this.rowRange[1]; row++) {
      for (const column of rows[row].columns) {
        if (column < this.columnRange[0] || column >= this.columnRange[1]) continue;
        const kind = rows[row].fault ?? kindOfColumn(columns[column]);
        context.fillStyle = this.colors[kind ?? 'solved'];
        context.globalAlpha = row === column ? 1 : kind ? 0.7 : 0.4;
        context.fillRect(this.x(column) + gap, this.y(row) + gap, side, side);
      }
    }
  }

  private paintRowLabels(): void {
    const { context, view } = this;
    context.textAlign = 'right';
    for (let row = this.rowRange[0]; row < this.rowRange[1]; row++) {
      const entry = this.structure.rows[row];
      context.fillStyle = this.colors[kindOfRow(entry) ?? 'solved'];
      context.fillText(this.fitted(entry.label, view.left), view.left - LABEL_GAP, this.y(row + 0.5));
    }
  }

  private paintColumnLabels(): void {
    const { context, view } = this;
    context.rotate(-Math.PI / 2);
    for (let column = this.columnRange[0]; column < this.columnRange[1]; column++) {
      const entry = this.structure.columns[column];
      context.fillStyle = this.colors[kindOfColumn(entry) ?? 'solved'];
      context.fillText(this.fitted(entry.label, view.top), LABEL_GAP - view.top, this.x(column + 0.5));
    }
  }

  private fitted(label: string, room: number): string {
    let text = label.slice(0, 200).replace(/\s+/g, ' ');
    const excess = (): number => this.context.measureText(text).width / (room - LABEL_GAP - 2);
    while (excess() > 1 && text.length > 2)
      text = `${text.slice(0, Math.min(text.length - 2, text.length / excess()))}…`;
    return text;
  }
}
