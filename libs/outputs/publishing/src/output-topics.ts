import { avroWriter } from '@trueup/avro';
import type { Context } from '@trueup/host';
import { KafkaAdmin, KafkaProducer, topicLayout } from '@trueup/kafka';
import { compareAmounts, magnitude } from '@trueup/money';
import { billingEvent, type EnrichedEntry } from './billing-event';
import { currentSchema, type SchemaName } from './schemas';

export interface Event {
  event_id: string;
  customer_id: string | null;
}

type Send = (events: Event[]) => Promise<void>;

/** The three topics, made and with their schemas registered. */
export interface OutputTopics {
  sendEntries(entries: EnrichedEntry[]): Promise<void>;
  sendFailures: Send;
  close(): void;
}

export async function openTopics(
  context: Context,
  onSent: (topic: string, events: number) => void,
): Promise<OutputTopics> {
  const { name: pipeline, publish } = context.config;
  await createTopics(context, [publish.topic, publish.high_value_topic, publish.failed_topic]);

  const producer = new KafkaProducer(context.kafka);
  const registryUrl = context.env.optional('TRUEUP_SCHEMA_REGISTRY_URL');
  const headers = { pipeline, 'content-type': `application/${registryUrl ? 'avro' : 'json'}` };
  const sender = async (topic: string, schema: SchemaName): Promise<Send> => {
    const encode = registryUrl
      ? await avroWriter(registryUrl, topic, currentSchema(schema))
      : (event: object) => Buffer.from(JSON.stringify(event));
    return async (events) => {
      const records = events.map((one) => ({ key: one.customer_id, value: encode(one), headers }));
      await producer.send(topic, records);
      onSent(topic, events.length);
    };
  };
  const sendEnriched = await sender(publish.topic, 'BillingEvent');
  const sendHighValue = await sender(publish.high_value_topic, 'BillingEvent');
  const isHighValue = ({ reporting_amount: value }: Pick<EnrichedEntry, 'reporting_amount'>) =>
    value !== null && compareAmounts(magnitude(value), publish.high_value_over) > 0;

  return {
    async sendEntries(entries) {
      const events = entries.map((entry) => billingEvent(pipeline, entry));
      await sendEnriched(events);
      await sendHighValue(events.filter(isHighValue));
    },
    sendFailures: await sender(publish.failed_topic, 'FailedEvent'),
    close: () => producer.close(),
  };
}

async function createTopics({ kafka, config }: Context, topics: string[]): Promise<void> {
  const admin = new KafkaAdmin(kafka);
  try {
    const layout = topicLayout(config.kafka, await admin.countBrokers());
    await admin.createTopics(topics.map((topic) => ({ topic, ...layout })));
  } finally {
    admin.close();
  }
}
