Private Const PAUSE_SECONDS As Long = 10

Private Server As Object
Private StartFailure As String
Private FailedAt As Date

' Ranges go over as plain values, which spares Python several calls back into Excel for each argument.
Private Function ValueOf(Optional argument As Variant) As Variant
    If IsMissing(argument) Then
        ValueOf = Empty
    ElseIf IsObject(argument) Then
        ValueOf = ValueOfRange(argument)
    Else
        ValueOf = argument
    End If
End Function

' Value would give only the first block of a range that has several.
Private Function ValueOfRange(ByVal block As Object) As Variant
    If block.Areas.Count > 1 Then
        ValueOfRange = CVErr(xlErrValue)
    Else
        ValueOfRange = block.Value
    End If
End Function

' Whatever goes wrong gives a real error, never text that SUM would skip.
Private Function FromPython(ByVal functionName As String, ByVal arguments As Variant) As Variant
    On Error GoTo failed
    FromPython = WithErrors(AskPython(functionName, arguments))
    Exit Function
failed:
    FromPython = CVErr(xlErrValue)
End Function

Private Function FromPythonOrWhyNot(ByVal functionName As String, ByVal arguments As Variant) As Variant
    On Error GoTo failed
    FromPythonOrWhyNot = AskPython(functionName, arguments)
    Exit Function
failed:
    FromPythonOrWhyNot = "Python did not answer. Run: xlhydraulics addin check. " & Err.Description
End Function

Private Function AskPython(ByVal functionName As String, ByVal arguments As Variant) As Variant
    If Not Server Is Nothing Then
        On Error Resume Next
        AskPython = Server.CallUDF(UDF_MODULE, functionName, arguments)
        If Err.Number = 0 Then Exit Function
        On Error GoTo 0
    End If
    StartPython
    AskPython = Server.CallUDF(UDF_MODULE, functionName, arguments)
End Function

' A start that fails takes seconds, so it is not tried again for every cell of the sheet.
Private Sub StartPython()
    Set Server = Nothing
    If StartFailure = "" Or Abs(DateDiff("s", FailedAt, Now)) > PAUSE_SECONDS Then
        StartFailure = ""
        On Error Resume Next
        Set Server = XLPy()
        If Server Is Nothing Then
            StartFailure = "Python could not be started: " & Err.Description
            FailedAt = Now
        End If
        On Error GoTo 0
    End If
    If Server Is Nothing Then Err.Raise 1000, , StartFailure
End Sub

' xlwings gives one value, a list for one row, or a table.
Private Function WithErrors(ByVal result As Variant) As Variant
    Dim i As Long, j As Long
    If Not IsArray(result) Then
        result = AsError(result)
    ElseIf IsTable(result) Then
        For i = LBound(result, 1) To UBound(result, 1)
            For j = LBound(result, 2) To UBound(result, 2)
                If VarType(result(i, j)) = vbString Then result(i, j) = AsError(result(i, j))
            Next j
        Next i
    Else
        For i = LBound(result) To UBound(result)
            result(i) = AsError(result(i))
        Next i
    End If
    WithErrors = result
End Function

Private Function IsTable(result As Variant) As Boolean
    On Error Resume Next
    IsTable = UBound(result, 2) >= LBound(result, 2)
End Function
