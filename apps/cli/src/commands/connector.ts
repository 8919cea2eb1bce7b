import { troubleWith } from '@trueup/connect';
import { applyConnector, connectOf, ownSlot } from '@trueup/connector';
import type { Command } from 'commander';
import { jsonOption } from '../arguments';
import { commandContext, reach } from '../command-context';
import { count, print, printJson } from '../output';

export function addConnector(program: Command): void {
  const connector = program.command('connector').description('manage the Debezium connector');

  connector
    .command('apply')
    .description('prepare the source and the topics, then create or update the connector')
    .action(async () => {
      const context = commandContext();
      if (context.config.tables.length > 0) await reach(context, 'source');
      await applyConnector(context, print);
    });

  connector
    .command('status')
    .description('show the connector, its task and its slot; exits 1 unless it is running')
    .addOption(jsonOption())
    .action(async ({ json }: { json?: boolean }) => {
      const context = commandContext();
      const connect = connectOf(context);
      const status = await connect.status();
      // The connector's state matters most just when the source is down.
      const slot = context.hasSource ? await ownSlot(context).catch(() => undefined) : undefined;
      const trouble = troubleWith(status);
      process.exitCode = trouble ? 1 : 0;
      if (json) {
        const slotState = slot && {
          name: slot.name,
          active: slot.isActive,
          retained_bytes: slot.retainedBytes,
        };
        return printJson({
          name: connect.name,
          ...status,
          slot: slotState ?? null,
          problem: trouble ?? null,
        });
      }

      print(`Connector ${connect.name}: ${status?.connector.state ?? 'absent'}`);
      for (const { id, state } of status?.tasks ?? []) print(`Task ${id}: ${state}`);
      if (slot)
        print(
          `Slot ${slot.name}: ${slot.isActive ? 'active' : 'inactive'}, keeps ${count(BigInt(slot.retainedBytes ?? 0), 'byte')} of WAL`,
        );
      if (trouble)
        print(`${trouble}\nTo create it, or to restart a failed task, run: trueup connector apply`);
    });
}
