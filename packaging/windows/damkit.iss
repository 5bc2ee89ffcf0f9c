; The Windows installer, for Inno Setup 6.3 or newer.
; "python packaging/build.py --installer" compiles it, and defines Version, Bundle and IconFile.

; Not every Inno Setup release comes with Chinese.
#define Chinese FileExists(AddBackslash(CompilerPath) + "Languages\ChineseSimplified.isl")

[Setup]
; Windows recognises an upgrade by this. Never change it.
AppId={{6B0F5C1E-8D3A-4E57-9A42-D71C3F0B8E65}
AppName=damkit
AppVersion={#Version}
VersionInfoVersion={#Version}
PrivilegesRequired=lowest
DefaultDirName={localappdata}\Programs\damkit
DisableProgramGroupPage=yes
ArchitecturesAllowed=x64compatible
ArchitecturesInstallIn64BitMode=x64compatible
MinVersion=10.0.17763
SetupIconFile={#IconFile}
UninstallDisplayIcon={app}\damkit-window.exe
WizardStyle=modern
ShowLanguageDialog=auto
SolidCompression=yes

[Languages]
Name: "en"; MessagesFile: "compiler:Default.isl"
#if Chinese
Name: "zh_CN"; MessagesFile: "compiler:Languages\ChineseSimplified.isl"
#endif

[CustomMessages]
en.Demo=damkit demo
#if Chinese
zh_CN.Demo=damkit 演示
#endif

[Tasks]
Name: "desktopicon"; Description: "{cm:CreateDesktopIcon}"; Flags: unchecked

[InstallDelete]
; An older version's libraries and profiles must not mix with the new ones.
Type: filesandordirs; Name: "{app}\_internal"; Check: IsUpgrade

[Files]
Source: "{#Bundle}\*"; DestDir: "{app}"; Flags: ignoreversion recursesubdirs

[Icons]
Name: "{autoprograms}\damkit"; Filename: "{app}\damkit-window.exe"; WorkingDir: "{userdocs}"
Name: "{autoprograms}\{cm:Demo}"; Filename: "{app}\damkit-window.exe"; Parameters: "--demo"; WorkingDir: "{userdocs}"
Name: "{autodesktop}\damkit"; Filename: "{app}\damkit-window.exe"; WorkingDir: "{userdocs}"; Tasks: desktopicon

[Run]
Filename: "{app}\damkit-window.exe"; Description: "{cm:LaunchProgram,damkit}"; Flags: nowait postinstall skipifsilent

[Code]
function IsUpgrade: Boolean;
begin
  Result := FileExists(ExpandConstant('{app}\damkit-window.exe'));
end;
