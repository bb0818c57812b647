import { SinterError } from '../../../ir/errors.ts';
import { maskUrls } from '../../../ir/urls.ts';
import { throwIfCancelled } from '../../concurrency/cancellation.ts';

export interface HttpRequest {
  readonly url: string;
  readonly method: string;
  readonly headers: HeadersInit;
  readonly body?: Uint8Array<ArrayBuffer>;
  readonly redirect?: RequestRedirect;
}

/** What is being done to which file, for messages. The name holds no secret. */
export interface Purpose {
  readonly action: 'read' | 'write';
  readonly name: string;
}

export interface Reply extends Pick<Response, 'ok' | 'status' | 'headers'> {
  readonly body: AsyncIterable<Uint8Array>;
}

/** It never has a cause, since the errors of `fetch` quote URLs and headers. */
export const remoteError = ({ action, name }: Purpose, reason: string): SinterError =>
  new SinterError('IO_ERROR', `cannot ${action} "${name}": ${reason}`);

/** A failure that another attempt may not meet. */
export class Setback extends Error {
  constructor(
    message: string,
    readonly waitMs = 0,
  ) {
    super(message);
  }
}

const MAX_IN_FLIGHT = 16;
const ATTEMPTS = 5;
const FIRST_WAIT_MS = 100;
const MAX_WAIT_MS = 10_000;
const SILENCE_MS = 30_000;
/** The progress of an upload cannot be seen, so it gets the time that it takes on a slow line. */
const UPLOAD_BYTES_PER_MS = 16;
const PASSING_STATUSES = [408, 429, 500, 502, 503, 504];

/** The requests of one statement: it bounds those in flight, repeats those that fail, and ends all on its signal. */
export class HttpClient {
  readonly #inFlight = new Set<AbortController>();
  readonly #waiting: (() => void)[] = [];
  #places = MAX_IN_FLIGHT;

  constructor(readonly signal: AbortSignal | undefined) {}

  /** Each attempt makes its request anew. `take` may throw a `Setback`; what it leaves of the body is dropped. */
  async send<T>(purpose: Purpose, request: () => Promise<HttpRequest>, take: (reply: Reply) => Promise<T>): Promise<T> {
    if (--this.#places < 0) await new Promise<void>((resume) => this.#waiting.push(resume));
    try {
      for (let attempt = 1; ; attempt++) {
        try {
          const made = await request();
          return await this.#abortable((controller) => exchange(made, controller, take));
        } catch (error) {
          throwIfCancelled(this.signal);
          if (error instanceof SinterError) throw error;
          if (!(error instanceof Setback)) throw remoteError(purpose, reasonOf(error));
          if (attempt === ATTEMPTS) throw remoteError(purpose, `${error.message} (tried ${ATTEMPTS} times)`);
          const backoff = FIRST_WAIT_MS * 2 ** (attempt - 1) * (0.5 + Math.random() / 2);
          await this.#abortable(({ signal }) => sleep(Math.min(MAX_WAIT_MS, Math.max(backoff, error.waitMs)), signal));
        }
      }
    } finally {
      this.#places++;
      this.#waiting.shift()?.();
    }
  }

  /** All requests share one listener, as Node warns of more than ten. */
  async #abortable<T>(work: (controller: AbortController) => Promise<T>): Promise<T> {
    throwIfCancelled(this.signal);
    const controller = new AbortController();
    if (this.#inFlight.add(controller).size === 1) this.signal?.addEventListener('abort', this.#abortAll);
    try {
      return await work(controller);
    } finally {
      this.#inFlight.delete(controller);
      if (this.#inFlight.size === 0) this.signal?.removeEventListener('abort', this.#abortAll);
    }
  }

  readonly #abortAll = (): void => {
    for (const controller of this.#inFlight) controller.abort();
  };
}

function sleep(ms: number, signal: AbortSignal): Promise<void> {
  return new Promise((wake) => {
    const timer = setTimeout(wake, ms);
    signal.addEventListener('abort', () => wake(clearTimeout(timer)));
  });
}

function reasonOf(error: unknown): string {
  if (!(error instanceof Error)) return 'the request failed';
  if (error.cause instanceof Error && error.cause.message) return reasonOf(error.cause);
  // A browser keeps the reason from the page.
  const hint = 'WorkerGlobalScope' in globalThis ? '; the server may be down, or not allow this origin (CORS)' : '';
  return maskUrls(error.message) + hint;
}

async function exchange<T>(
  { url, ...init }: HttpRequest,
  controller: AbortController,
  take: (reply: Reply) => Promise<T>,
): Promise<T> {
  const { signal } = controller;
  const heard = async <Value>(waited: Promise<Value>, patience: number): Promise<Value> => {
    const timer = setTimeout(() => controller.abort(), patience);
    try {
      return await waited;
    } catch (error) {
      throw new Setback(signal.aborted ? 'the server does not answer' : reasonOf(error));
    } finally {
      clearTimeout(timer);
    }
  };
  const patience = SILENCE_MS + (init.body?.length ?? 0) / UPLOAD_BYTES_PER_MS;
  const { ok, status, headers, body } = await heard(fetch(url, { ...init, cache: 'no-store', signal }), patience);
  const reader = body?.getReader();
  async function* chunks(): AsyncGenerator<Uint8Array> {
    while (reader) {
      const { done, value } = await heard(reader.read(), SILENCE_MS);
      if (done) return;
      yield value;
    }
  }
  try {
    if (!PASSING_STATUSES.includes(status)) return await take({ ok, status, headers, body: chunks() });
    throw new Setback(`the server answers ${status}`, 1000 * Number(headers.get('retry-after')) || 0);
  } finally {
    reader?.cancel().catch(() => {});
  }
}
