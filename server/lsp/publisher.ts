// Sends diagnostics. A check of one document can find faults in other files too, such as a package.order.
import type { Connection, Diagnostic } from 'vscode-languageserver';
import type { Finding } from './checker/messages';
import { uriOfFile } from './source';

export class Publisher {
  /** By the document whose check found them. */
  private readonly findings = new Map<string, readonly Finding[]>();

  constructor(
    private readonly connection: Connection,
    private readonly versionOf: (uri: string) => number | undefined,
  ) {}

  /** Without findings, the document is closed. */
  publish(file: string, findings?: readonly Finding[]): void {
    const uris = new Set([...(this.findings.get(file) ?? []), ...(findings ?? [])].map(({ uri }) => uri));
    if (findings) this.findings.set(file, findings);
    else this.findings.delete(file);
    for (const uri of uris.add(uriOfFile(file))) {
      const version = uri === uriOfFile(file) ? this.versionOf(uri) : undefined;
      void this.connection.sendDiagnostics({ uri, version, diagnostics: this.diagnosticsOf(uri) });
    }
  }

  private diagnosticsOf(uri: string): Diagnostic[] {
    const all = [...this.findings.values()].flat().filter((finding) => finding.uri === uri);
    const keyOf = ({ range: { start }, message }: Diagnostic): string => `${start.line} ${start.character} ${message}`;
    return [...new Map(all.map(({ diagnostic }) => [keyOf(diagnostic), diagnostic])).values()];
  }
}
