// Follows the system's dark preference. A media query switches Jupyter's colours; this switches what reads the body.
{
  const preference = matchMedia("(prefers-color-scheme: dark)");
  const follow = () => {
    document.body.classList.toggle("theme-dark", preference.matches);
    document.body.classList.toggle("theme-light", !preference.matches);
    document.body.dataset.jpThemeLight = String(!preference.matches);
    document.body.dataset.jpThemeName = preference.matches ? "JupyterLab Dark" : "JupyterLab Light";
  };
  preference.addEventListener("change", follow);
  follow();
}
