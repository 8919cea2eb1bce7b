export { avroWriter } from './avro-writer';
export { SchemaRegistry } from './schema-registry';
