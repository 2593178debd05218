import type { VNode } from 'preact';
import type { Finding } from '../../engine/api/protocol';
import { grouped } from '../ui/format';
import { Icon } from '../ui/toolkit';
import { FREE, type MapModel } from './model';
import { useDetails } from './use-details';

/** What the map knows of one page, in words. */
export function PageFacts({ model, page, findings }: { model: MapModel; page: number; findings: Finding[] }): VNode {
  const { pagesPerExtent, pagesPerGroup, states, owners, segments } = model.map;
  const extent = Math.floor(page / pagesPerExtent);
  useDetails(model, [extent]);
  const owner = model.ownerOf(page);
  const [type, fill = -1, lsn] = [model.fact('types', page), model.fact('fills', page), model.fact('lsns', page)];
  const holder = owner === FREE && segments[owners[extent]];
  const content = [fill >= 0 && `${fill}% full`, lsn && `LSN ${grouped(lsn)}`].filter(Boolean).join(' · ');
  const fault =
    findings.find((finding) => finding.page === page)?.message ?? (model.faulty.has(page) && 'Its checksum is wrong.');
  return (
    <>
      <div>
        <b>{`Page ${page}`}</b> <span class="muted">{owner === FREE && lsn ? `was ${type}` : type}</span>
      </div>
      <div>{holder ? `Free, reserved by ${holder.name}` : model.ownerName(owner)}</div>
      {content && owner !== FREE && <div class="muted">{content}</div>}
      <div class="muted">{`Group ${Math.floor(page / pagesPerGroup)} · extent ${extent} · ${states[extent] ?? 'state not known'}`}</div>
      {fault && (
        <div class="fault">
          <Icon name="warning" /> {fault}
        </div>
      )}
    </>
  );
}
