import { amount, group } from '../setting-types';
import { flag } from './flag';
import { topicName } from './matching';

export const publishSettings = group({
  enabled: flag.prefault('true'),
  topic: topicName.default('billing-events-enriched'),
  failed_topic: topicName.default('billing-events-failed'),
  high_value_topic: topicName.default('billing-events-high-value'),
  high_value_over: amount.prefault('10000'),
})
  .refine(
    (settings) =>
      new Set([settings.topic, settings.failed_topic, settings.high_value_topic]).size === 3,
    'names one topic twice. Give topic, failed_topic and high_value_topic a name each.',
  )
  .prefault({});
