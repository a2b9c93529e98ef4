import type { Report } from './chart';

export const REPORT_ELEMENT_ID = 'report';

/** The texts of `dist/media/report.js` and `dist/media/report.css`. */
export interface ReportAssets {
  readonly script: string;
  readonly style: string;
}

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** One HTML file that draws the report, and may load nothing from anywhere. */
export function reportPage(report: Report, { script, style }: ReportAssets): string {
  const plain = (_key: string, value: unknown): unknown => (value instanceof Float64Array ? Array.from(value) : value);
  const data = JSON.stringify(report, plain).replace(/</g, '\\u003c');
  const policy = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:";
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeHtml(report.title)}</title>
<style>${style}</style>
</head>
<body>
<script type="application/json" id="${REPORT_ELEMENT_ID}">${data}</script>
<script>${script}</script>
</body>
</html>
`;
}
