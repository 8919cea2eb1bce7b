import { z } from 'zod';
import { configSchema } from './config-schema';

interface Node {
  'x-or-one-item'?: true;
  'x-or-setting'?: string;
  items?: object;
  properties?: Record<string, object>;
}

/** The JSON Schema of `trueup.yaml`, for editors. It is made from the schema that checks the file. */
export function configJsonSchema(): object {
  const plain = z.toJSONSchema(configSchema, {
    io: 'input',
    target: 'draft-7',
    override: ({ zodSchema, jsonSchema }) => {
      // Names are always text, and zod takes a transformed group for an optional one.
      delete jsonSchema.propertyNames;
      if (zodSchema instanceof z.ZodObject) jsonSchema.required = requiredIn(zodSchema.shape);
    },
  });
  const schema = JSON.parse(JSON.stringify(plain), (_, value: unknown) =>
    typeof value === 'object' && value !== null ? withShorthand(value) : value,
  ) as object;
  return { title: 'trueup.yaml', ...schema };
}

const requiredIn = (shape: z.ZodRawShape): string[] =>
  Object.entries(shape).flatMap(([name, one]) => (z.safeParse(one, undefined).success ? [] : name));

/** Adds the short ways to write a setting, which zod knows only as functions. */
function withShorthand(node: Node): object {
  const { 'x-or-one-item': mayBeOne, 'x-or-setting': main, ...long } = node;
  const short = main ? long.properties?.[main] : mayBeOne && long.items;
  return short ? { anyOf: [short, long] } : node;
}
