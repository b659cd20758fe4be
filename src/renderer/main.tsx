import '@fontsource-variable/inter/index.css';
import '@fontsource-variable/jetbrains-mono/index.css';
import './ui/tokens.css';
import './ui/base.css';
import './ui/controls.css';
import './ui/blocks.css';
import { createRoot } from 'react-dom/client';
import { connect } from './api/bridge.ts';
import { App } from './app/app.tsx';
import { followMenu } from './features/commands/menu.ts';
import { followCommands } from './features/commands/registry.ts';
import { followConsoles } from './features/console/consoles.ts';
import { guardLeaving } from './features/files/leaving.ts';
import { followAlerts } from './features/monitor/alerts/follow-alerts.ts';
import { followPreview } from './features/preview/store.ts';
import { followImports } from './features/spark/imports.ts';
import { followBatches } from './state/batches.ts';
import { followFiles } from './state/files.ts';
import { followWorkspace } from './state/workspace.ts';
import { language } from './ui/language.ts';

// A terminal measures its font once, so the font must be there first.
void document.fonts.load('12px "JetBrains Mono Variable"').finally(() => {
  document.documentElement.lang = language;
  connect();
  followWorkspace();
  followFiles();
  followPreview();
  followCommands();
  followMenu();
  guardLeaving();
  followBatches();
  followAlerts();
  followConsoles();
  followImports();
  createRoot(document.getElementById('root')!).render(<App />);
});
