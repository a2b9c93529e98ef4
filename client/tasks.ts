import type * as vscode from 'vscode';
import type { TaskApi, TaskListener } from '../server/protocol/tasks';
import { startThread, type Thread } from './thread';

export interface TaskThread extends Thread<TaskApi> {
  /** 1 while the study under way should stop. */
  readonly cancelFlag: Int32Array;
}

const UNHEARD: TaskListener = { progressed: () => undefined, printed: () => undefined };

/** Each task has a thread to itself, so nothing that it has read can go stale. */
export async function withTaskThread<T>(
  context: vscode.ExtensionContext,
  listener: Partial<TaskListener>,
  work: (thread: TaskThread) => Promise<T>,
): Promise<T> {
  const cancelFlag = new Int32Array(new SharedArrayBuffer(4));
  const thread = startThread<TaskApi>(
    context.asAbsolutePath('dist/tasks.cjs'),
    { ...UNHEARD, ...listener },
    cancelFlag,
  );
  try {
    return await work(Object.assign(thread, { cancelFlag }));
  } finally {
    thread.end();
  }
}
