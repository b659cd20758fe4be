; Puts Weir in the "Open with" list of JSON files, and leaves their default program alone.
!define WEIR_CLASS "Weir.Pipeline"

!macro customInstall
  WriteRegStr SHELL_CONTEXT "Software\Classes\${WEIR_CLASS}" "" "Weir pipeline"
  WriteRegStr SHELL_CONTEXT "Software\Classes\${WEIR_CLASS}\DefaultIcon" "" "$INSTDIR\${APP_EXECUTABLE_FILENAME},0"
  WriteRegStr SHELL_CONTEXT "Software\Classes\${WEIR_CLASS}\shell\open\command" "" '"$INSTDIR\${APP_EXECUTABLE_FILENAME}" "%1"'
  WriteRegStr SHELL_CONTEXT "Software\Classes\.json\OpenWithProgids" "${WEIR_CLASS}" ""
!macroend

!macro customUnInstall
  DeleteRegValue SHELL_CONTEXT "Software\Classes\.json\OpenWithProgids" "${WEIR_CLASS}"
  DeleteRegKey SHELL_CONTEXT "Software\Classes\${WEIR_CLASS}"
!macroend
