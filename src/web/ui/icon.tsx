const PATHS = {
  search: 'M11 11l3.5 3.5M12 7A5 5 0 1 1 2 7a5 5 0 0 1 10 0',
  plus: 'M8 3v10M3 8h10',
  close: 'M4.5 4.5l7 7M11.5 4.5l-7 7',
  check: 'M3.5 8.5l3 3 6-7',
  half: 'M4 8h8',
  near: 'M3.5 9q2.2-4 4.5-1t4.5-1',
  up: 'M4 10l4-4 4 4',
  down: 'M4 6l4 4 4-4',
  right: 'M6 4l4 4-4 4',
  download: 'M8 2v8M4.5 7L8 10.5 11.5 7M3 13.5h10',
  link: 'M6.5 9.5l3-3M7 4.5l1-1a3 3 0 0 1 4.5 4.5l-1 1M9 11.5l-1 1A3 3 0 0 1 3.5 8l1-1',
  grip: 'M4 5h8M4 8h8M4 11h8',
};

export function Icon({ name }: { name: keyof typeof PATHS }) {
  return (
    <svg class="icon" viewBox="0 0 16 16" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}

export const STATUS_WORDS = {
  met: 'Met',
  partly: 'Partly met',
  similar: 'Has something similar',
  missing: 'Missing',
  offered: "Candidate's own skill",
};
const SIGNS = { met: 'check', partly: 'half', similar: 'near', missing: 'close', offered: 'plus' } as const;

/** The sign says what the colour says, for those who do not see it. */
export function Mark({ status }: { status: keyof typeof SIGNS }) {
  return (
    <span class={`mark ${status}`} role="img" aria-label={STATUS_WORDS[status]}>
      <Icon name={SIGNS[status]} />
    </span>
  );
}
