import { Component, type ReactNode } from 'react';
import { Notice } from '../ui/notice';
import { Screen } from '../ui/screen';

/** A screen that cannot be drawn says so, and leaves the others within reach. */
export class ScreenBoundary extends Component<{ children: ReactNode }, { error?: Error }> {
  override state: { error?: Error } = {};

  static getDerivedStateFromError = (error: Error) => ({ error });

  override render() {
    if (!this.state.error) return this.props.children;
    return (
      <Screen title="This page could not be shown">
        <Notice tone="bad" title={this.state.error.message}>
          If TrueUp has just been upgraded, reload the page.
        </Notice>
      </Screen>
    );
  }
}
