import { sendJson } from '@trueup/http';
import avro from 'avsc';

const MAGIC_BYTE = 0;

/** Takes a time as ISO text in UTC. Microseconds fit a double exactly until the year 2255. */
class TimestampMicros extends avro.types.LogicalType {
  protected override _toValue(time: unknown): number | undefined {
    if (typeof time !== 'string') return undefined;
    const micros = time.slice(20, -1).padEnd(6, '0');
    return Date.parse(`${time.slice(0, 19)}Z`) * 1_000 + Number(micros);
  }
}

const MS_PER_DAY = 86_400_000;

/** Takes a day as ISO text. */
class CalendarDate extends avro.types.LogicalType {
  protected override _toValue(day: unknown): number | undefined {
    return typeof day === 'string' ? Date.parse(day) / MS_PER_DAY : undefined;
  }
}

/** Registers the schema of a topic's values, and returns their encoder, with Confluent's framing. */
export async function avroWriter(
  registryUrl: string,
  topic: string,
  schema: string,
): Promise<(value: object) => Buffer> {
  const header = Buffer.alloc(5, MAGIC_BYTE);
  header.writeInt32BE(await register(registryUrl, `${topic}-value`, schema), 1);
  const type = avro.Type.forSchema(JSON.parse(schema) as avro.Schema, {
    logicalTypes: { 'timestamp-micros': TimestampMicros, date: CalendarDate },
  });
  return (value) => Buffer.concat([header, type.toBuffer(value)]);
}

/** Not by the registry's client, which has no timeout and would set the subject's compatibility. */
async function register(registryUrl: string, subject: string, schema: string): Promise<number> {
  try {
    const { status, body } = await sendJson(
      'POST',
      `${registryUrl.replace(/\/+$/, '')}/subjects/${subject}/versions`,
      JSON.stringify({ schema }),
      { 'content-type': 'application/vnd.schemaregistry.v1+json' },
    );
    if (status === 409) {
      throw new Error('It holds an incompatible one. Name another topic under publish.');
    }
    const id = /"id"\s*:\s*(\d+)/.exec(body)?.[1];
    if (status !== 200 || id === undefined)
      throw new Error(`HTTP ${status}: ${body.slice(0, 200)}`);
    return Number(id);
  } catch (cause) {
    throw new Error(
      `The schema registry (TRUEUP_SCHEMA_REGISTRY_URL), given the schema of ${subject}`,
      { cause },
    );
  }
}
