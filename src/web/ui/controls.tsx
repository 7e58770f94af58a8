import type { ComponentChildren } from 'preact';
import { useState } from 'preact/hooks';
import { measureWords, percent, weightsName } from '../lib/format.js';
import { update } from '../lib/route.js';
import { useWorkbench } from '../lib/workbench.js';
import { Icon } from './icon.js';

export type Choice<T = string> = [value: T, label: string];

interface SelectProps {
  label: string;
  value: string;
  choices: Choice[];
  onChange(value: string): void;
  /** Small, with its label for screen readers only. */
  compact?: boolean;
}

export function Select({ label, value, choices, onChange, compact }: SelectProps) {
  // A link may hold a value that is not on offer; showing another in its place would mislead.
  const all = choices.some(([known]) => known === value) ? choices : [...choices, [value, value]];
  const select = (
    <select
      aria-label={label}
      class={compact ? `compact ${value ? 'set' : ''}` : ''}
      value={value}
      onChange={(event) => onChange(event.currentTarget.value)}
    >
      {all.map(([choice, text]) => (
        <option key={choice} value={choice}>
          {text}
        </option>
      ))}
    </select>
  );
  if (compact) return select;
  return (
    // biome-ignore lint/a11y/noLabelWithoutControl: the control is `select`
    <label class="field">
      <span>{label}</span>
      {select}
    </label>
  );
}

export function Toggle<T extends string>(props: {
  label: string;
  value: T;
  choices: Choice<T>[];
  onChange(value: T): void;
}) {
  return (
    <fieldset class="toggle" aria-label={props.label}>
      {props.choices.map(([value, text]) => (
        <button key={value} type="button" aria-pressed={value === props.value} onClick={() => props.onChange(value)}>
          {text}
        </button>
      ))}
    </fieldset>
  );
}

export function useScoring(): { measure?: string; weights?: string } {
  const { params } = useWorkbench();
  return { measure: params.get('measure') ?? undefined, weights: params.get('weights') ?? undefined };
}

export function MeasureSelect() {
  const { overview, params } = useWorkbench();
  const choices = overview.measures.map((measure): Choice => [measure, measureWords(measure).name]);
  return (
    <Select
      label="Score by"
      value={params.get('measure') ?? 'fit'}
      choices={choices}
      onChange={(measure) => update({ measure })}
    />
  );
}

export function WeightsSelect() {
  const { overview, params } = useWorkbench();
  // A learned measure brings the weights of its own name.
  const usual = overview.weightSets.find((name) => name === params.get('measure')) ?? overview.weights;
  const choices = overview.weightSets.map((weights): Choice => [weights, weightsName(weights)]);
  return (
    <Select
      label="Weights"
      value={params.get('weights') ?? usual}
      choices={choices}
      onChange={(weights) => update({ weights })}
    />
  );
}

export function CopyLink() {
  const [copied, setCopied] = useState(false);
  const copy = async () => {
    try {
      await navigator.clipboard.writeText(location.href);
      setCopied(true);
      setTimeout(() => setCopied(false), 2000);
    } catch {
      // A page without HTTPS has no clipboard.
      prompt('Copy this link:', location.href);
    }
  };
  return (
    <button type="button" onClick={copy}>
      <Icon name={copied ? 'check' : 'link'} />
      <span aria-live="polite">{copied ? 'Copied' : 'Copy link'}</span>
    </button>
  );
}

export function Bar({ value }: { value: number }) {
  return (
    <span class="bar" aria-hidden="true">
      <i style={{ width: `${value * 100}%` }} />
    </span>
  );
}

export function Score({ value }: { value: number }) {
  return (
    <span class="score">
      <b>{percent(value)}</b>
      <Bar value={value} />
    </span>
  );
}

export function Heading({ title, lead, children }: { title: string; lead: string; children?: ComponentChildren }) {
  return (
    <header class="heading">
      <div>
        <h1>{title}</h1>
        <p>{lead}</p>
      </div>
      {children}
    </header>
  );
}
