import { useState } from 'react';
import { StoredText } from '../api/stored-text';

const theme = new StoredText('localStorage', 'trueup.theme');

export function applyTheme(): void {
  document.documentElement.dataset.theme = theme.get() ?? 'system';
}

export function ThemeSwitch() {
  const [chosen, setChosen] = useState(theme.get() ?? 'system');
  function choose(name: string) {
    theme.set(name);
    setChosen(name);
    applyTheme();
  }
  return (
    <select aria-label="Theme" value={chosen} onChange={({ target }) => choose(target.value)}>
      <option value="system">Auto theme</option>
      <option value="light">Light</option>
      <option value="dark">Dark</option>
    </select>
  );
}
