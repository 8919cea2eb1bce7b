import { group, mapOf, oneOf, text } from '../setting-types';
import { matching } from './matching';

export const connectorSettings = group({
  slot: matching(/^[a-z0-9_]{1,63}$/, "a replication slot's name").optional(),
  avro_converter: oneOf(['confluent', 'apicurio']).optional(),
  settings: mapOf(text, text, '{database.hostname: postgres}').default({}),
}).prefault({});
