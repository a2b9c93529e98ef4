// The views of one class: its balance, its equation structure and its documentation.
import type { BalanceBreakdown, Documentation, EquationStructure, Location } from './lsp';

export type Inspection =
  | { readonly kind: 'balance'; readonly content: BalanceBreakdown }
  | { readonly kind: 'structure'; readonly content: EquationStructure }
  | {
      readonly kind: 'documentation';
      readonly content: Documentation;
      readonly anchor?: string;
      readonly canGoBack: boolean;
    }
  | { readonly kind: 'notice'; readonly name: string; readonly message: string; readonly isFailure: boolean };

export interface InspectorHost {
  /** The view's first call. */
  opened(): void;
  reveal(location: Location): void;
  /** A link in the documentation. */
  follow(href: string): void;
  goBack(): void;
}

export interface InspectorView {
  show(inspection: Inspection): void;
}
