export type { Config } from './config-schema';
export { type KafkaSecurity, kafkaSecurity, redisTls } from './connection-security';
export { Environment } from './environment';
export { configJsonSchema } from './json-schema';
export { loadConfig } from './load-config';
export { namesOf, topicOfTable, topicsOf } from './names';
export { parseConfig } from './parse-config';
