import { type Config, namesOf } from '@trueup/config';
import { UserError } from '@trueup/errors';
import type { Context } from '@trueup/host';
import type { TableMapping } from '@trueup/mapping';
import { retry } from '@trueup/retry';
import { type Slot, sourceOf } from '@trueup/source-postgres';
import { OWNER_SETTING } from './connector-config';
import { type ConnectorStatus, hasFailed, troubleWith } from './connector-status';
import { type ConnectorConfig, KafkaConnect } from './kafka-connect';

const SETTLING_ATTEMPTS = 14;

export const connectOf = ({ env, config }: Context): KafkaConnect =>
  new KafkaConnect(env.required('TRUEUP_CONNECT_URL'), namesOf(config.name).connector);

/** The tables that our connector streams: all but those that name a topic of the user's. */
export const capturedTables = ({ tables }: Config): TableMapping[] =>
  tables.filter(({ topics }) => topics === undefined);

/** The settings that our connector runs with, if it exists. One of its name that is not ours is refused. */
export async function ownConfig(context: Context): Promise<ConnectorConfig | undefined> {
  const connect = connectOf(context);
  const existing = await connect.config();
  if (!existing || existing[OWNER_SETTING] === context.config.name) return existing;
  throw new UserError(
    `Connect already has a connector named ${connect.name}, and it is not TrueUp's.`,
    'Give this pipeline another name. To read what that connector writes, set "topic" on each source.',
  );
}

export async function requireOwn(context: Context): Promise<ConnectorConfig> {
  const existing = await ownConfig(context);
  if (existing) return existing;
  throw new UserError(
    `Connect has no connector named ${connectOf(context).name}.`,
    'Run: trueup connector apply',
  );
}

export async function ownSlot(context: Context): Promise<Slot | undefined> {
  const slots = await sourceOf(context).stream.slots();
  return slots.find(({ name }) => name === namesOf(context.config.name).slot);
}

/** Connect acts on a command after it has answered it. A failed task follows none but "stop". */
export async function awaitState(
  connect: KafkaConnect,
  wanted: 'RUNNING' | 'PAUSED' | 'STOPPED',
): Promise<void> {
  const isSettled = ({ state }: { state: string }) =>
    wanted !== 'STOPPED' && [wanted, 'FAILED'].includes(state);
  await retry(
    async () => {
      const status = await connect.status();
      if (status?.connector.state !== wanted || !status.tasks.every(isSettled)) {
        throw new Error(
          `The connector ${connect.name} is not yet ${wanted}. See: trueup connector status`,
        );
      }
    },
    { attempts: SETTLING_ATTEMPTS },
  );
}

export async function stopConnector(connect: KafkaConnect): Promise<void> {
  await connect.send('stop');
  await awaitState(connect, 'STOPPED');
}

/** Making a slot waits for the source's open transactions, so a slot in the making will do. */
export async function awaitStart(
  context: Context,
  connect: KafkaConnect,
): Promise<ConnectorStatus | undefined> {
  let failedLooks = 0;
  return retry(
    async () => {
      const status = await connect.status();
      const trouble = troubleWith(status);
      if (!trouble || status?.connector.state === 'PAUSED') return status;
      // For a moment after a restart, the status is still that of the failure before it.
      if (hasFailed(status) && ++failedLooks > 4)
        throw new UserError(trouble, 'Fix that, and run: trueup connector apply');
      if (context.hasSource && (await ownSlot(context))?.isReady === false) return status;
      throw new Error(`${trouble}. See: trueup connector status`);
    },
    { attempts: SETTLING_ATTEMPTS },
  );
}
