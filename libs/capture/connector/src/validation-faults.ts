import type { Fault } from '@trueup/errors';
import type { ConnectorConfig, KafkaConnect } from './kafka-connect';

/** Connect's own verdict, for which Debezium also tries to log in to the source. */
export async function validationFaults(
  connect: KafkaConnect,
  wanted: ConnectorConfig,
): Promise<Fault[]> {
  const problems = (await connect.validate(wanted)).join('\n');
  if (problems === '') return [];
  return [
    { problem: `Connect refuses the connector:\n${problems}`, advice: adviceOn(problems, wanted) },
  ];
}

function adviceOn(problems: string, wanted: ConnectorConfig): string {
  const provider = /^\$\{([\w.-]+):/.exec(wanted['database.password'] ?? '')?.[1];
  if (provider && /password/i.test(problems))
    return `Every worker needs "${provider}" in its config.providers, and the password where connector.passwords.source says.`;
  if (/private key|key file/i.test(problems))
    return 'Give Connect the key in PKCS #8 form, readable by its user alone, and name it as database.sslkey under connector.settings.';
  const override = 'Fix that, or override the setting under connector.settings.';
  return /^database\./m.test(problems)
    ? `${override} Connect may know the source by another database.hostname, and files by other paths.`
    : override;
}
