// Typed calls between threads, and between the extension and its webviews.

/** What a worker's port and a webview have in common. */
export interface Port {
  post(message: unknown): void;
  listen(listener: (message: unknown) => void): void;
}

/** The other side's methods, as seen from here. Each takes at most one argument. */
export type Remote<Api> = {
  readonly [Name in keyof Api]: Api[Name] extends (...given: infer Given) => infer Result
    ? (...given: Given) => Promise<Awaited<Result>>
    : never;
};

export interface Channel<Api> {
  readonly remote: Remote<Api>;
  /** Fails every call that waits for an answer, and all later ones. */
  close(reason: Error): void;
}

type Message =
  | { readonly id: number; readonly method: string; readonly argument: unknown }
  | { readonly id: number; readonly result?: unknown; readonly failure?: string };

export const messageOf = (thrown: unknown): string => (thrown instanceof Error ? thrown.message : String(thrown));

/** `served` has the methods that the other side may call. */
export function connect<Api>(port: Port, served: object): Channel<Api> {
  const waiting = new Map<number, { resolve(result: unknown): void; reject(reason: Error): void }>();
  let lastId = 0;
  let closed: Error | undefined;

  async function answer(id: number, method: string, argument: unknown): Promise<void> {
    try {
      const handler: unknown = method in Object.prototype ? undefined : Reflect.get(served, method);
      if (typeof handler !== 'function') throw new Error(`There is no request '${method}'.`);
      const result: unknown = await handler.call(served, argument);
      if (!closed) port.post({ id, result });
    } catch (thrown) {
      if (!closed) port.post({ id, failure: messageOf(thrown) });
    }
  }

  port.listen((received) => {
    const message = received as Message;
    if (closed) return;
    if ('method' in message) return void answer(message.id, message.method, message.argument);
    const call = waiting.get(message.id);
    waiting.delete(message.id);
    if (message.failure === undefined) call?.resolve(message.result);
    else call?.reject(new Error(message.failure));
  });

  const call = (method: string, argument: unknown): Promise<unknown> =>
    new Promise((resolve, reject) => {
      if (closed) return reject(closed);
      waiting.set(++lastId, { resolve, reject });
      port.post({ id: lastId, method, argument });
    });

  // Without `then`, the proxy can be the value of a promise.
  const get = (_: object, method: string): unknown =>
    method === 'then' ? undefined : (argument: unknown) => call(method, argument);

  return {
    remote: new Proxy({}, { get }) as Remote<Api>,
    close(reason) {
      closed ??= reason;
      for (const { reject } of waiting.values()) reject(reason);
      waiting.clear();
    },
  };
}

/** A thread that passes them ends with an error, and the editor lives on. */
export const THREAD_LIMITS = { maxOldGenerationSizeMb: 4096, maxYoungGenerationSizeMb: 192, stackSizeMb: 8 };

/** For `Worker` and `MessagePort` of Node. */
export function threadPort(thread: {
  postMessage(message: unknown): void;
  on(event: 'message', listener: (message: unknown) => void): unknown;
}): Port {
  return { post: (message) => thread.postMessage(message), listen: (listener) => thread.on('message', listener) };
}

/** For a call whose answer nobody needs, and whose receiver may be gone. */
export function notify(call: Promise<unknown>): void {
  call.catch(() => undefined);
}
