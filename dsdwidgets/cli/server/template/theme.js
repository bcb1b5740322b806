// Follows the system's preference for dark or light. A media query already switches Jupyter's colours. This switches
// the body's classes and attributes, from which some style rules and widgets learn the theme.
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
