import { parsed } from '../setting-types';

export const matching = (pattern: RegExp, expected: string) =>
  parsed((value) => (pattern.test(value) ? value : undefined), expected);

export const topicName = matching(/^[\w.-]{1,249}$/, "a Kafka topic's name");
