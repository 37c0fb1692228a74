// The labels that leave their picture or run into another, as the browser has set them.
() => {
  const faults = [];
  for (const svg of document.querySelectorAll("svg")) {
    if (!svg.checkVisibility()) continue;
    const frame = svg.getBoundingClientRect();
    const em = (parseFloat(svg.getAttribute("font-size")) * frame.width) / svg.viewBox.baseVal.width;
    const labels = [...svg.querySelectorAll("text")].map((text) => {
      const { left, right, top, bottom, width, height } = text.getBoundingClientRect();
      // A line's box is taller than its letters, by an amount that differs between fonts.
      const [dx, dy] = text.hasAttribute("transform") ? [(width - em) / 2, 0] : [0, (height - em) / 2];
      const name = `${svg.ariaLabel}: ${text.firstChild.data}`;
      return { name, left: left + dx, right: right - dx, top: top + dy, bottom: bottom - dy };
    });
    labels.forEach((a, k) => {
      if (a.left < frame.left || a.right > frame.right || a.top < frame.top || a.bottom > frame.bottom)
        faults.push(`${a.name} is clipped`);
      for (const b of labels.slice(0, k))
        if (a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom)
          faults.push(`${a.name} overlaps ${b.name}`);
    });
  }
  return faults;
}
