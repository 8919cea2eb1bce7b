export { SchemaRegistry } from './schema-registry';
export { avroWriter } from './avro-writer';
