import { describeAlerts } from '@trueup/alerts';
import { UserError } from '@trueup/errors';
import { acceptIncident } from '@trueup/reconciliation';
import type { Command } from 'commander';
import { byOption, jsonOption, noteOption } from '../arguments';
import { actor, deliverAlerts, ledgerContext } from '../command-context';
import { examples, print, printJson } from '../output';
import { table } from '../table';

const LISTED = 50;

export function addAlerts(program: Command): void {
  const alerts = program.command('alerts').description('list, accept and test alerts');
  alerts
    .command('list')
    .description('list the open incidents, then the recent ones')
    .addOption(jsonOption())
    .addHelpText('after', examples('trueup alerts list', 'trueup alerts list --json'))
    .action(list);
  alerts
    .command('accept')
    .summary('close an incident without fixing its cause')
    .description(
      'Close an incident without fixing its cause. If an accepted difference grows, a new alert is sent.',
    )
    .argument('[incident]', 'the id or the cause of the incident; needed only if several are open')
    .addOption(noteOption().makeOptionMandatory())
    .addOption(byOption())
    .addOption(jsonOption())
    .addHelpText('after', examples('trueup alerts accept books_differ --note "Written off"'))
    .action(accept);
  alerts
    .command('test')
    .summary('send a test alert to every channel')
    .description(
      'Send a test alert to every channel, and then resolve it. Exits with 1 if a channel fails.',
    )
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples('trueup alerts test', 'TRUEUP_PAGERDUTY_ROUTING_KEY=KEY trueup alerts test --json'),
    )
    .action(test);
}

async function list({ json }: { json?: boolean }): Promise<void> {
  const { alerts, outbox } = await ledgerContext();
  const listed = await describeAlerts(await alerts.recent(LISTED), outbox);
  if (json) return printJson({ alerts: listed });
  if (listed.length === 0) return print('No incidents');

  print(
    table(
      ['Id>', 'State', 'Cause', 'Opened', 'Summary'],
      listed.map((one) => [
        one.id,
        one.state,
        one.cause,
        `${one.opened_at.slice(0, 19)}Z`,
        one.summary,
      ]),
    ),
  );
  for (const { id, state, next_step, undelivered } of listed) {
    if (state === 'open') print(`\nNext for ${id}: ${next_step}`);
    for (const problem of undelivered) print(`Not delivered for ${id}: ${problem}`);
  }
}

async function accept(
  incident: string | undefined,
  options: { note: string; by?: string; json?: boolean },
): Promise<void> {
  const context = await ledgerContext();
  const open = (await context.alerts.open()).filter(
    ({ id, cause }) => incident === undefined || [id, cause].includes(incident),
  );
  const [alert] = open;
  if (!alert)
    throw new UserError(
      `No ${incident === undefined ? '' : 'such '}incident is open.`,
      'See: trueup alerts list',
    );
  if (open.length > 1)
    throw new UserError('Several incidents are open.', 'Name one from: trueup alerts list');
  await acceptIncident(context, alert.cause, { by: actor(options), note: options.note });
  if (options.json) printJson({ id: alert.id, cause: alert.cause, state: 'accepted' });
  else print(`Accepted incident ${alert.id}: ${alert.summary}`);
  await deliverAlerts(context);
}

async function test({ json }: { json?: boolean }): Promise<void> {
  const context = await ledgerContext();
  const { alerts, outbox } = context;
  if (outbox.channels.length === 0) {
    throw new UserError(
      'No channel is set.',
      'Set TRUEUP_PAGERDUTY_ROUTING_KEY, TRUEUP_ALERTMANAGER_URL, TRUEUP_SLACK_WEBHOOK_URL or TRUEUP_WEBHOOK_URL.',
    );
  }
  await alerts.raise({
    cause: 'test',
    summary: 'This is a test alert. Nothing is wrong.',
    details: {},
    nextStep: 'Nothing',
  });
  const ids = (await alerts.open()).filter(({ cause }) => cause === 'test').map(({ id }) => id);
  await outbox.deliver();
  await alerts.resolve('test');
  await deliverAlerts(context);

  const deliveries = await outbox.deliveriesOf(ids);
  process.exitCode = deliveries.every(({ state }) => state === 'delivered') ? 0 : 1;
  if (json) {
    return printJson({
      deliveries: deliveries.map(({ channel, action, state, lastError }) => ({
        channel,
        action,
        state,
        error: lastError,
      })),
    });
  }
  print(
    table(
      ['Channel', 'Notice', 'State', 'Error'],
      deliveries.map((one) => [
        one.channel,
        one.action,
        one.state,
        one.lastError ?? (one.state === 'pending' ? 'behind an earlier notice' : null),
      ]),
    ),
  );
}
