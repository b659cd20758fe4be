/** What the desktop app tells the command that launched it. An app that exits before saying either never had a window. */
export type LaunchReport = 'opened' | 'handedOver';

/** Resolves once the report has been sent, or at once if no command launched the app. */
export function reportLaunch(report: LaunchReport): Promise<void> {
  return new Promise((resolve) => {
    if (process.send && process.connected) process.send(report, () => resolve());
    else resolve();
  });
}
