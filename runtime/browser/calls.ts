import * as flechette from '@uwdata/flechette';
import { Result, type ResultData } from '../api/results/result.ts';
import { checkOptions, QUERY_RULES } from '../option-rules.ts';
import type { QueryOptions } from '../options.ts';
import type { Channel } from './channel.ts';
import type { SentOptions } from './protocol.ts';

type RemoteCall<T> = (options: SentOptions) => Promise<T>;

export const resultOf = ({ outcome, circumstances }: ResultData): Result =>
  new Result(outcome, { ...circumstances, platform: { arrowLibrary: () => flechette } });

/** Makes a call, during which the options' signal and listeners work. */
export async function withOptions<T>(channel: Channel, options: QueryOptions, call: RemoteCall<T>): Promise<T> {
  checkOptions(options, QUERY_RULES);
  const { sent, release } = channel.lend(options);
  try {
    return await call(sent);
  } finally {
    void release();
  }
}

/** The results of a script or a stream, of which `begin` gives the first. Each is fetched when it is asked for. */
export async function* iterate(
  channel: Channel,
  options: QueryOptions,
  begin: RemoteCall<ResultData | undefined>,
): AsyncIterable<Result> {
  checkOptions(options, QUERY_RULES);
  const { sent, release } = channel.lend(options);
  try {
    for (let data = await begin(sent); data; data = await channel.call('next', sent.handle)) yield resultOf(data);
  } finally {
    await release();
  }
}
