import { Cancellation } from './cancellation.ts';
import { runTask, type TaskReply, type TaskRequest, type TaskRunner } from './protocol.ts';
import { TASK_RUNNERS, type TaskKind } from './task-kinds.ts';

type Runners<Kinds extends TaskKind> = { [K in Kinds]?: Promise<TaskRunner<K>> };

const loaded: Runners<TaskKind> = {};

function runnerOf<K extends TaskKind>(kind: K, runners: Runners<K> = loaded): Promise<TaskRunner<K>> {
  const runner = runners[kind] ?? TASK_RUNNERS[kind]();
  runners[kind] = runner;
  return runner;
}

/** A worker's side of the protocol. */
export async function serve<K extends TaskKind>(
  request: TaskRequest<K>,
  send: (reply: TaskReply<K>) => void,
): Promise<void> {
  const { id, kind, input } = request;
  const cancellation = new Cancellation(request.cancellation);
  const pause = async () => cancellation.check();
  send({ id, result: await runTask(runnerOf(kind), input, { cancellation, pause }) });
}
