import { Component, type ReactNode } from 'react';
import { messageOf } from '../../main/shared/errors.ts';
import { Button } from './button.tsx';
import { Empty } from './empty.tsx';
import { messages } from './messages.ts';

/** Keeps a fault in one pane from taking the rest of the window, and its Stop button, with it. */
export class PaneBoundary extends Component<{ children: ReactNode }, { fault?: string }> {
  override state: { fault?: string } = {};

  static getDerivedStateFromError(error: unknown): { fault: string } {
    return { fault: messageOf(error) };
  }

  override render(): ReactNode {
    if (this.state.fault === undefined) return this.props.children;
    return (
      <Empty title={messages.paneFailed}>
        <p>{this.state.fault}</p>
        <Button onClick={() => this.setState({ fault: undefined })}>{messages.tryAgain}</Button>
      </Empty>
    );
  }
}
