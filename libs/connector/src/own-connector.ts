import { namesOf } from '@trueup/config';
import { type ConnectorStatus, KafkaConnect, troubleWith } from '@trueup/connect';
import { retry, UserError } from '@trueup/runtime';
import type { Context } from '@trueup/service';
import { readSlots, type Slot } from '@trueup/source';

const SETTLING_ATTEMPTS = 14;

export const connectOf = ({ env, config }: Context): KafkaConnect =>
  new KafkaConnect(env.required('TRUEUP_CONNECT_URL'), namesOf(config.name).connector);

export async function ownSlot({ source, config }: Context): Promise<Slot | undefined> {
  return (await readSlots(source)).find(({ name }) => name === namesOf(config.name).slot);
}

/** Connect acts on a command after it has answered it. */
export async function stopConnector(connect: KafkaConnect): Promise<void> {
  await connect.send('stop');
  await retry(
    async () => {
      const status = await connect.status();
      if (status?.connector.state !== 'STOPPED' || status.tasks.length > 0) {
        throw new Error(`The connector ${connect.name} has not stopped`);
      }
    },
    { attempts: SETTLING_ATTEMPTS },
  );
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
      if (trouble.includes('FAILED') && ++failedLooks > 4)
        throw new UserError(trouble, 'Mend that, and run: trueup connector apply');
      if ((await ownSlot(context))?.confirmedLsn === null) return status;
      throw new Error(`${trouble}. See: trueup connector status`);
    },
    { attempts: SETTLING_ATTEMPTS },
  );
}
