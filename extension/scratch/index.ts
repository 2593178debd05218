/** The scratch database in the editor: one open database, its panel, its scripts and its status. */
import type * as vscode from 'vscode';
import type { Editors } from '../editor/editors';
import type { EngineClient } from '../worker/engine-client';
import { followDatabase } from './live-files';
import { Locations } from './locations';
import { ScratchPanel } from './panel';
import { registerLenses } from './scripts';
import { registerStatusBar } from './status-bar';
import { TimeTravel } from './time-travel';
import { Workbench } from './workbench';

export interface ScratchServices {
  workbench: Workbench;
  panel: ScratchPanel;
  locations: Locations;
  timeTravel: TimeTravel;
}

export function startScratch(
  context: vscode.ExtensionContext,
  engine: EngineClient,
  editors: Editors,
): ScratchServices {
  const workbench = new Workbench(engine);
  const panel = new ScratchPanel(context.extensionUri, engine, workbench);
  const timeTravel = new TimeTravel(editors);
  context.subscriptions.push(
    ...panel.register(),
    ...timeTravel.register(workbench, panel),
    ...registerStatusBar(workbench),
    ...followDatabase(workbench, editors),
    registerLenses(engine),
  );
  return { workbench, panel, timeTravel, locations: new Locations(context, engine) };
}
