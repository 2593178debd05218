import { tempRoot } from './temp';

export function setup(): void {
  tempRoot();
}
