import { createRoot } from 'react-dom/client';
import { App } from './shell/app';
import { applyTheme } from './shell/theme-switch';

applyTheme();
const container = document.getElementById('console');
if (container) createRoot(container).render(<App />);
