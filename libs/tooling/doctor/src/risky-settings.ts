import type { ConnectorConfig } from '@trueup/connector';

export interface Risk {
  setting: string;
  /** Debezium's or Connect's own default. */
  unset?: string;
  when: RegExp;
  /** A failure makes the books wrong. A warning may, in some sources. */
  level: 'failure' | 'warning';
  harm: string;
  instead: string;
  /** Only connectors of which this holds run the risk. */
  only?: (settings: ConnectorConfig) => boolean;
}

const writesWith = (converter: string) => (settings: ConnectorConfig) =>
  settings['value.converter']?.endsWith(converter) ?? false;

const NULL_HARM = "a NULL arrives as the column's default";

// prettier-ignore
const RISKS: Risk[] = [
  { setting: 'decimal.handling.mode', when: /^double$/, level: 'failure', instead: 'string',
    harm: 'amounts pass through a float, and lose digits' },
  { setting: 'skipped.operations', when: /\b[cud]\b/, level: 'failure', instead: 'none',
    harm: 'inserts, updates or deletes never arrive' },
  { setting: 'skipped.operations', unset: 't', when: /^t$/, level: 'warning', instead: 'none',
    harm: 'a TRUNCATE never arrives' },
  { setting: 'errors.tolerance', when: /^all$/, level: 'failure', instead: 'none',
    harm: 'a change that Connect cannot write is dropped' },
  { setting: 'event.processing.failure.handling.mode', when: /^(warn|skip|ignore)$/, level: 'failure', instead: 'fail',
    harm: 'a change that Debezium cannot read is dropped' },
  { setting: 'event.converting.failure.handling.mode', unset: 'warn', when: /^(warn|skip)$/, level: 'warning', instead: 'fail',
    harm: 'a value that cannot be converted arrives as NULL or as the default' },
  { setting: 'slot.drop.on.stop', when: /^true$/, level: 'failure', instead: 'false',
    harm: 'every restart loses the changes made meanwhile' },
  { setting: 'snapshot.mode', when: /^initial_only$/, level: 'failure', instead: 'when_needed',
    harm: 'nothing is streamed after the snapshot' },
  { setting: 'snapshot.mode', when: /^(never|no_data)$/, level: 'warning', instead: 'when_needed',
    harm: 'rows older than the slot never arrive' },
  { setting: 'snapshot.mode', when: /^always$/, level: 'warning', instead: 'when_needed',
    harm: 'a delete made during a restart never arrives' },
  { setting: 'producer.override.acks', when: /^[01]$/, level: 'failure', instead: 'all',
    harm: "a broker's failure loses changes that it had acknowledged" },
  { setting: 'heartbeat.interval.ms', unset: '0', when: /^0$/, level: 'warning', instead: '2000',
    harm: 'the slot keeps WAL for as long as the mapped tables are idle' },
  { setting: 'time.precision.mode', when: /^connect$/, level: 'warning', instead: 'adaptive',
    harm: 'times lose their microseconds' },
  { setting: 'publication.autocreate.mode', unset: 'all_tables', when: /^all_tables$/, level: 'warning', instead: 'filtered',
    harm: 'a publication that it makes has every table, and updates fail in those with no key' },
  { setting: 'value.converter.replace.null.with.default', unset: 'true', when: /^true$/, level: 'warning', instead: 'false',
    harm: NULL_HARM, only: writesWith('JsonConverter') },
  { setting: 'value.converter.ignore.default.for.nullables', unset: 'false', when: /^false$/, level: 'warning', instead: 'true',
    harm: NULL_HARM, only: writesWith('confluent.connect.avro.AvroConverter') },
];

/** Flattened events can be read only if they keep their position and their deletes. */
function flatteningRisks(settings: ConnectorConfig): Risk[] {
  const aliases =
    settings.transforms?.split(',').map((alias) => `transforms.${alias.trim()}`) ?? [];
  return aliases
    .filter((alias) => settings[`${alias}.type`]?.endsWith('ExtractNewRecordState'))
    .flatMap((alias): Risk[] => [
      {
        setting: `${alias}.add.fields`,
        unset: 'empty',
        when: /^(?!.*\blsn\b)/,
        level: 'failure',
        harm: 'events have no position to order them by',
        instead:
          'op,source.lsn,source.sequence,source.txId,source.ts_ms,source.schema,source.table',
      },
      {
        setting: `${alias}.delete.tombstone.handling.mode`,
        unset: settings[`${alias}.delete.handling.mode`] ?? 'tombstone',
        when: /^(?!rewrite)/,
        level: 'failure',
        harm: 'deletes never arrive',
        instead: 'rewrite',
      },
    ]);
}

/** The risks that a connector's settings run, each with the value that it has. */
export function risksOf(settings: ConnectorConfig): (Risk & { value: string })[] {
  return [...RISKS, ...flatteningRisks(settings)].flatMap((risk) => {
    const value = settings[risk.setting]?.trim() ?? risk.unset;
    const isRun = value !== undefined && risk.when.test(value.toLowerCase());
    return isRun && (risk.only?.(settings) ?? true) ? [{ ...risk, value }] : [];
  });
}
