// A webview's way to the extension.
import { connect, type Remote } from '../server/protocol/channel';

declare function acquireVsCodeApi(): {
  postMessage(message: unknown): void;
  getState(): unknown;
  setState(state: unknown): void;
};

const vscode = acquireVsCodeApi();

/** The extension may call the methods of `served`. */
export function connectToHost<Host>(served: object): Remote<Host> {
  const listen = (listener: (message: unknown) => void): void =>
    addEventListener('message', ({ data }) => listener(data));
  return connect<Host>({ post: (message) => vscode.postMessage(message), listen }, served).remote;
}

/** VS Code keeps it across a reload of the window. */
export const savedState = {
  read: (): unknown => vscode.getState(),
  write: (state: unknown): void => vscode.setState(state),
};
