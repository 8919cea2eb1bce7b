import { EVERY_DAY } from '@trueup/calendar';
import { type ComponentProps, type ReactNode, useEffect, useEffectEvent, useState } from 'react';
import { usePipeline } from '../shell/pipeline-context';

const TYPING_PAUSE_MS = 300;

interface FilterProps {
  label: string;
  value: string | undefined;
  /** Undefined once the field is emptied. */
  onChange: (value: string | undefined) => void;
}

export function Field({ label, children }: { label: string; children: ReactNode }) {
  return (
    <label className="field">
      <span>{label}</span>
      {children}
    </label>
  );
}

/** Reports what was typed after a pause, and only if it is valid: a year passes through 0002. */
export function TextFilter({
  label,
  value = '',
  onChange,
  ...input
}: FilterProps & Omit<ComponentProps<'input'>, keyof FilterProps>) {
  const [draft, setDraft] = useState<{ text: string; isValid: boolean }>();
  const report = useEffectEvent((text: string) => {
    onChange(text || undefined);
    setDraft(undefined);
  });
  useEffect(() => {
    if (!draft?.isValid) return;
    const timer = setTimeout(() => report(draft.text), TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [draft]);

  return (
    <Field label={label}>
      <input
        type="search"
        {...input}
        value={draft?.text ?? value}
        onChange={({ target }) => setDraft({ text: target.value, isValid: target.validity.valid })}
      />
    </Field>
  );
}

export function DayFilter(props: FilterProps) {
  return <TextFilter {...props} type="date" min={EVERY_DAY.from} max={EVERY_DAY.to} />;
}

/** `options` has each value's title. The empty value stands for no filter. */
export function ChoiceFilter({
  label,
  value = '',
  onChange,
  options,
}: FilterProps & { options: Record<string, string> }) {
  // A link may name what is not on offer, and the field must not show something else.
  const offered = Object.hasOwn(options, value) ? options : { ...options, [value]: value };
  return (
    <Field label={label}>
      <select value={value} onChange={({ target }) => onChange(target.value || undefined)}>
        {Object.entries(offered).map(([option, title]) => (
          <option key={option} value={option}>
            {title}
          </option>
        ))}
      </select>
    </Field>
  );
}

export function CurrencyFilter(props: Omit<FilterProps, 'label'>) {
  const { currencies } = usePipeline();
  const codes = currencies.map((code) => [code, code] as const);
  const options = { '': 'All currencies', ...Object.fromEntries(codes) };
  return <ChoiceFilter {...props} label="Currency" options={options} />;
}
