export interface PlotTheme {
  readonly background: string;
  readonly text: string;
  readonly grid: string;
  readonly axis: string;
  readonly font: string;
  readonly palette: readonly string[];
  readonly marks: Readonly<Record<'error' | 'warning' | 'info', string>>;
}

export const PALETTE_SIZE = 8;

/** From the variables of base.css. `scope` may be an element of class `paper`, for a picture on white. */
export function plotTheme(scope: Element = document.body): PlotTheme {
  const style = getComputedStyle(scope);
  const read = (name: string): string => style.getPropertyValue(`--${name}`).trim();
  return {
    background: read('surface'),
    text: read('text'),
    grid: read('grid'),
    axis: read('axis'),
    font: style.fontFamily,
    palette: Array.from({ length: PALETTE_SIZE }, (_, position) => read(`series-${position}`)),
    marks: { error: read('error'), warning: read('warning'), info: read('muted') },
  };
}

/** VS Code changes the theme by rewriting the root's style, and a browser by a media query. */
export function onThemeChange(listener: () => void): void {
  let last = JSON.stringify(plotTheme());
  const compare = (): void => {
    const now = JSON.stringify(plotTheme());
    if (now === last) return;
    last = now;
    listener();
  };
  const observer = new MutationObserver(compare);
  observer.observe(document.body, { attributeFilter: ['class'] });
  observer.observe(document.documentElement, { attributeFilter: ['style'] });
  matchMedia('(prefers-color-scheme: dark)').addEventListener('change', compare);
}
