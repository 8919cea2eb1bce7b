export { pickFreePort } from './choose-ports';
export { readEnvFile, writeEnvFile } from './env-file';
export { avroParts, fetchParts, isFetched, kafkaParts, partsOf } from './jvm/jvm-parts';
export { findProcess } from './processes/process-records';
export { startKafka } from './start-kafka';
export { type LocalStack, startLocalStack } from './start-local-stack';
export { startPostgres } from './start-postgres';
