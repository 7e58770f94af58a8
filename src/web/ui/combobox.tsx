/** A text field with a list of suggestions, after the ARIA combobox pattern. */
import { useEffect, useId, useRef, useState } from 'preact/hooks';
import type { Query } from '../lib/query.js';
import { Icon } from './icon.js';

export interface Option<T> {
  key: string;
  label: string;
  detail?: string;
  value: T;
}

interface Props<T> {
  label: string;
  hideLabel?: boolean;
  placeholder: string;
  icon?: 'search' | 'plus';
  /** What the field shows while nobody types. */
  shown?: string;
  /** A hook. Its text is undefined while the list is closed. */
  useOptions(text: string | undefined): Query<Option<T>[]>;
  onPick(value: T): void;
}

export function Combobox<T>({
  label,
  hideLabel,
  placeholder,
  icon = 'search',
  shown = '',
  useOptions,
  onPick,
}: Props<T>) {
  const id = useId();
  const [text, setText] = useState<string>();
  const [active, setActive] = useState(0);
  const { data, loading, error } = useOptions(text);
  const options = data ?? [];
  const open = text !== undefined && (data !== undefined || error !== undefined);
  // Enter must not pick from the suggestions for an earlier text, so it waits for the current ones.
  const entered = useRef(false);
  const pick = (option?: Option<T>) => {
    entered.current = false;
    if (!option) return;
    setText(undefined);
    onPick(option.value);
  };
  useEffect(() => {
    if (!loading && entered.current) pick(options[active]);
  }, [loading]);
  useEffect(() => {
    document.getElementById(`${id}-${active}`)?.scrollIntoView({ block: 'nearest' });
  }, [active]);
  const type = (typed?: string) => {
    entered.current = false;
    setText(typed);
    setActive(0);
  };
  const onKeyDown = (event: KeyboardEvent) => {
    if (event.isComposing) return;
    const step = event.key === 'ArrowDown' ? 1 : event.key === 'ArrowUp' ? -1 : 0;
    if (step && text === undefined) type('');
    else if (step) setActive((active + step + options.length) % options.length || 0);
    else if (event.key === 'Escape') type(undefined);
    else if (event.key !== 'Enter' || text === undefined) return;
    else if (loading) entered.current = true;
    else pick(options[active]);
    event.preventDefault();
  };
  return (
    <div class="field combobox">
      <label for={id} class={hideLabel ? 'unseen' : ''}>
        {label}
      </label>
      <div>
        <Icon name={icon} />
        <input
          id={id}
          type="text"
          role="combobox"
          autocomplete="off"
          spellcheck={false}
          maxLength={400}
          aria-autocomplete="list"
          aria-expanded={open}
          aria-controls={`${id}-list`}
          aria-activedescendant={open && options[active] ? `${id}-${active}` : undefined}
          placeholder={shown || placeholder}
          value={text ?? shown}
          onFocus={(event) => event.currentTarget.select()}
          onClick={() => text === undefined && type('')}
          onInput={(event) => type(event.currentTarget.value)}
          onBlur={() => type(undefined)}
          onKeyDown={onKeyDown}
        />
        <div
          id={`${id}-list`}
          role="listbox"
          tabIndex={-1}
          aria-label={`Suggestions: ${label}`}
          hidden={!open}
          onMouseDown={(event) => event.preventDefault()}
        >
          {options.map((option, at) => (
            // biome-ignore lint/a11y/useKeyWithClickEvents: the field keeps the focus and handles the keys
            <div
              key={option.key}
              id={`${id}-${at}`}
              role="option"
              tabIndex={-1}
              aria-selected={at === active}
              onMouseMove={() => setActive(at)}
              onClick={() => pick(option)}
            >
              {option.label}
              {option.detail && <small>{option.detail}</small>}
            </div>
          ))}
          {options.length === 0 && (
            <p role="status">{error?.message ?? (loading ? 'Searching…' : 'Nothing by that name.')}</p>
          )}
        </div>
      </div>
    </div>
  );
}
