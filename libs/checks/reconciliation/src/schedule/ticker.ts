import { describeError, UserError } from '@trueup/errors';
import type { ServiceHost } from '@trueup/host';
import { connectRedis } from '@trueup/redis';
import { withDeadline } from '@trueup/retry';
import type { Queue, Worker } from 'bullmq';

const SCHEDULER = 'reconcile';
const KEEP_MS = 3_000;
const ANSWER_MS = 10_000;

interface Connected {
  queue: Pick<Queue, 'getJobScheduler' | 'upsertJobScheduler' | 'close'>;
  worker: Pick<Worker, 'close' | 'closing'>;
  disconnect?: () => void;
}

/** Has BullMQ hand `tick` to one reconciler every so often, until the process stops. */
export async function runTicker(
  host: ServiceHost,
  everyMs: number,
  tick: () => Promise<void>,
): Promise<void> {
  let connected: Connected | undefined;
  const close = () => {
    void Promise.allSettled([connected?.worker.close(true), connected?.queue.close()]).then(
      connected?.disconnect,
    );
    connected = undefined;
  };
  // Asked again and again, since a Redis that lost its data has lost the schedule too.
  const keepScheduled = async ({ queue, worker }: Connected) => {
    if (worker.closing) throw new Error('Its worker lost the connection');
    if ((await queue.getJobScheduler(SCHEDULER))?.every === everyMs) return;
    await queue.upsertJobScheduler(
      SCHEDULER,
      { every: everyMs },
      { opts: { removeOnComplete: true, removeOnFail: true } },
    );
  };

  const backend = host.context.env.optional('TRUEUP_REDIS_URL') ? 'Redis' : 'the ledger database';
  await host.readiness
    .repeat('schedule', KEEP_MS, async () => {
      try {
        connected ??= await connect(host, tick);
        await withDeadline(ANSWER_MS, 'It', keepScheduled(connected));
      } catch (cause) {
        close();
        if (cause instanceof UserError) throw cause;
        // The queue only shares the ticks out. The books are checked without it too.
        void tick();
        throw new Error(`The schedule's queue in ${backend}`, { cause });
      }
    })
    .finally(close);
}

async function connect(
  { context: { env, config, ledger, log } }: ServiceHost,
  tick: () => Promise<void>,
): Promise<Connected> {
  // Loaded here, so that every other command starts sooner.
  const { createPostgresBackend, Queue, Worker } = await import('bullmq');
  const name = `trueup-${config.name}`;
  const heard = (error: unknown) => log.debug(`bullmq: ${describeError(error)}`);
  if (env.optional('TRUEUP_REDIS_URL')) {
    const connection = await connectRedis(env, ANSWER_MS, heard);
    return {
      queue: new Queue(name, { connection }).on('error', heard),
      worker: new Worker(name, tick, { connection }).on('error', heard),
      disconnect: () => connection.disconnect(),
    };
  }
  // BullMQ needs a pool of its own. Ours has connected by now, and so has settled on TLS or none.
  const { connectionString, ssl } = ledger.options;
  const connection = { connectionString, ssl, migrate: true, max: 2 };
  // A worker that failed to connect tries again without ever yielding, which hangs the process.
  const worker = new Worker(name, tick, { connection }, createPostgresBackend);
  worker.on('error', (error) => {
    heard(error);
    worker.close(true).catch(heard);
  });
  return {
    queue: new Queue(name, { connection }, createPostgresBackend).on('error', heard),
    worker,
  };
}
