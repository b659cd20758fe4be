import '@fontsource-variable/inter/index.css';
import '@fontsource-variable/jetbrains-mono/index.css';
import './ui/tokens.css';
import './ui/base.css';
import './ui/controls.css';
import './ui/blocks.css';
import { createRoot } from 'react-dom/client';
import { connect } from './api/bridge.ts';
import { App } from './app/app.tsx';
import { followConsoles } from './features/console/consoles.ts';
import { followBatches } from './state/batches.ts';
import { followWorkspace } from './state/workspace.ts';

// A terminal measures its font once, so the font must be there first.
void document.fonts.load('12px "JetBrains Mono Variable"').finally(() => {
  connect();
  followWorkspace();
  followBatches();
  followConsoles();
  createRoot(document.getElementById('root')!).render(<App />);
});
