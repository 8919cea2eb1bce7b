import { Gauge, type Registry } from 'prom-client';

/** A gauge with no labels. prom-client would start it at zero, which passes for good news. */
export function absentUntilSet(
  registry: Registry,
  name: string,
  help: string,
): (value: number | null) => void {
  const gauge = new Gauge({ name, help, registers: [registry] });
  gauge.remove();
  return (value) => (value === null ? gauge.remove() : gauge.set(value));
}
