import type { ConnectorDryRun } from '@trueup/connector';
import { describeFault } from '@trueup/errors';

const comment = (text: string) =>
  text
    .split(/\r\n?|\n/)
    .map((line) => `-- ${line}`)
    .join('\n');

/** All of it is SQL, so that it can be handed to psql as it is. The JSON stands in a comment. */
export function showDryRun(dryRun: ConnectorDryRun): string {
  const { database, faults, notes, sql, slot, topics, connector } = dryRun;
  // A star beside a slash would end the comment, or open another inside it.
  const json = JSON.stringify(connector, null, 2).replace(/(?<=\/)\*|\*(?=\/)/g, '\\u002a');
  return [
    comment('A dry run of: trueup connector apply. Nothing was changed.'),
    ...faults.map((fault) => comment(`To fix first: ${describeFault(fault)}`)),
    ...notes.map(comment),
    sql
      ? `${comment(`Run this in the database ${database}, as a superuser or as the tables' owner:`)}\n${sql}`
      : comment(`The database ${database} has all that the connector needs.`),
    comment(
      `Then "trueup connector apply" creates whichever of these topics are missing:\n${topics.map((topic) => `  ${topic}`).join('\n')}`,
    ),
    `${comment(`It gives Connect this connector, which streams from the replication slot ${slot}:`)}\n/*\n${json}\n*/`,
  ].join('\n\n');
}
