Option Explicit

' Excel refuses to describe the functions of a hidden workbook, so the add-in is shown for that moment.
' Help is a convenience: if it cannot be registered, the functions still work.
Private Sub Workbook_Open()
    On Error Resume Next
    Application.ScreenUpdating = False
    ThisWorkbook.IsAddin = False
    DescribeFunctions
    ThisWorkbook.IsAddin = True
    ThisWorkbook.Saved = True
    Application.ScreenUpdating = True
End Sub
