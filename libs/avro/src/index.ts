export { SchemaRegistry } from './schema-registry';
