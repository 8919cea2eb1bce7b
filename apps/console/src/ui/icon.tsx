const RING = 'M12 21a9 9 0 1 0 0-18 9 9 0 0 0 0 18Z';

const PATHS = {
  gauge: 'M5 19a9 9 0 1 1 14 0ZM12 14l4-5',
  bars: 'M5 20v-7M12 20V4M19 20V9',
  sheet: 'M5 3h14v18H5ZM9 8h6M9 12h6M9 16h3',
  person: 'M12 12a4 4 0 1 0 0-8 4 4 0 0 0 0 8ZM4 21c1-7 15-7 16 0',
  calendar: 'M4 5h16v16H4ZM4 10h16M8 3v4M16 3v4',
  tray: 'M3 13l3-8h12l3 8v6H3ZM3 13h5l1 3h6l1-3h5',
  download: 'M12 4v11M7 11l5 5 5-5M5 20h14',
  back: 'M15 5l-7 7 7 7',
  forward: 'M9 5l7 7-7 7',
  close: 'M6 6l12 12M18 6L6 18',
  reversal: 'M9 4L4 9l5 5M4 9h10a6 6 0 0 1 0 12h-3',
  // One for each tone, so that no state is told by colour alone.
  good: `${RING}M8 12.5l3 3 5-6`,
  near: 'M4 10c5-7 11 4 16-3M4 17c5-7 11 4 16-3',
  bad: 'M12 3l10 17H2ZM12 10v4M12 17v.1',
  unsure: `${RING}M9.5 9.5a2.5 2.5 0 1 1 3.5 2.3c-1 .5-1 1-1 1.7M12 16.5v.1`,
  plain: `${RING}M8.5 12h7`,
};

export type IconName = keyof typeof PATHS;
export type Tone = Extract<IconName, 'good' | 'near' | 'bad' | 'unsure' | 'plain'>;

export function Icon({ name }: { name: IconName }) {
  return (
    <svg className="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
