// Charts and tables as plain data. The panel, the study view and the HTML report all draw these.

export interface Series {
  readonly name: string;
  /** Names give an axis of categories. */
  readonly x: ArrayLike<number> | readonly string[];
  /** NaN leaves a gap. A histogram has none: it counts `x`. */
  readonly y?: ArrayLike<number>;
  /** Default: `line`. `steps` holds each value until the next point. */
  readonly style?: 'line' | 'steps' | 'points' | 'bars' | 'histogram';
  /** A position in the palette. Default: the position in the chart. */
  readonly color?: number;
  /** 0 is solid; each further number is another pattern. */
  readonly dash?: number;
  /** One of a family: thin, and not in the legend. */
  readonly isFaint?: boolean;
  /** It is measured on the chart's `right` axis. */
  readonly isOnRight?: boolean;
  /** Shown after the value under the pointer. */
  readonly unit?: string;
}

export interface Axis {
  readonly label?: string;
  readonly isLog?: boolean;
  readonly range?: readonly [number, number];
}

/** A vertical line with a label. */
export interface Mark {
  readonly x: number;
  readonly label: string;
  readonly kind: 'error' | 'warning' | 'info';
}

export interface Chart {
  readonly title?: string;
  readonly x: Axis;
  readonly y: Axis;
  readonly right?: Axis;
  readonly series: readonly Series[];
  readonly marks?: readonly Mark[];
}

export interface Table {
  readonly title?: string;
  readonly header: readonly string[];
  readonly rows: readonly (readonly (string | number)[])[];
}

export interface Report {
  readonly title: string;
  readonly subtitle?: string;
  readonly messages?: readonly { readonly severity: 'error' | 'warning' | 'info'; readonly message: string }[];
  readonly charts: readonly Chart[];
  readonly tables?: readonly Table[];
}
