// A scrolling list of any length, of which only the rows in sight are fetched and drawn.
import type { Page } from '../../server/protocol/panel';
import { element, fill } from '../dom';
import { oneAtATime } from './one-at-a-time';

export const ROW_HEIGHT = 22;
const SPARE_ROWS = 30;
/** Browsers cap the height of an element. A longer list scrolls faster than its rows are high. */
const MAX_HEIGHT = 8e6;

export class PagedList {
  readonly element: HTMLElement;
  private readonly content = element('div.paged-content', { role: 'presentation' });
  private readonly rows = element('div.paged-rows', { role: 'presentation' });
  private total = 0;

  constructor(private readonly fetch: (page: Page) => Promise<{ total: number; rows: HTMLElement[] }>) {
    this.content.append(this.rows);
    this.element = element('div.paged', { tabindex: 0, onscroll: this.refresh }, this.content);
    new ResizeObserver(this.refresh).observe(this.element);
  }

  get rowsInSight(): number {
    return Math.floor(this.element.clientHeight / ROW_HEIGHT);
  }

  scrollToRow(row: number): void {
    const { clientHeight, scrollTop } = this.element;
    const [lowest, highest] = [(row + 1) * ROW_HEIGHT - clientHeight, row * ROW_HEIGHT].map(
      (top) => top / this.stretch,
    );
    this.element.scrollTop = Math.min(highest, Math.max(lowest, scrollTop));
  }

  private get stretch(): number {
    const { clientHeight } = this.element;
    return Math.max(1, (this.total * ROW_HEIGHT - clientHeight) / (MAX_HEIGHT - clientHeight));
  }

  readonly refresh = oneAtATime(async () => {
    const { scrollTop, clientHeight } = this.element;
    if (clientHeight === 0) return;
    const top = scrollTop * this.stretch;
    const offset = Math.max(0, Math.floor(top / ROW_HEIGHT) - SPARE_ROWS);
    const { total, rows } = await this.fetch({ offset, count: this.rowsInSight + 2 * SPARE_ROWS });
    this.total = total;
    this.content.style.height = `${Math.min(MAX_HEIGHT, total * ROW_HEIGHT)}px`;
    this.rows.style.top = `${scrollTop + offset * ROW_HEIGHT - top}px`;
    // Rows that have not changed stay, so that a click that has begun on one is not lost.
    const old = [...this.rows.children];
    if (old.length !== rows.length || rows.some((row, position) => !row.isEqualNode(old[position])))
      fill(this.rows, ...rows);
  });
}
