/** What a pipeline needs for its connector to write each format. */
export const WIRE_FORMATS = {
  'JSON without schemas': { avro: false, settings: {} },
  'JSON with schemas': {
    avro: false,
    settings: { 'key.converter.schemas.enable': 'true', 'value.converter.schemas.enable': 'true' },
  },
  Avro: { avro: true, settings: {} },
};
